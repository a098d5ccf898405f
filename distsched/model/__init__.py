"""The problem and its answers. Nothing here searches, and nothing here loads Numba or Ray."""
