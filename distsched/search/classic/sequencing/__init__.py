"""Ordering one factory's operations: dispatching, ants and tabu search."""
