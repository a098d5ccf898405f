"""Keeping close to the old plan: mending it before the search, and returning to it after."""
