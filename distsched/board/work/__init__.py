"""The plan in hand, and all that a planner can do to it."""
