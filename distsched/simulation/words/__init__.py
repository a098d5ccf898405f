"""A simulation's figures in words."""
