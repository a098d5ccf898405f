"""A factory's schedule as a graph in arrays: its times, its slack and its cost."""
