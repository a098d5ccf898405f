"""Improving one factory's sequence by moving one operation at a time."""
