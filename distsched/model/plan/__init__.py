"""A schedule in the user's names, and what can be read from it."""
