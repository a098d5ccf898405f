"""Keeping close to the old plan: freezing and mending it, and returning to it after the search."""
