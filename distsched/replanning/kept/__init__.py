"""The work that replanning keeps, since it has begun or is frozen, and how it leaves stations."""
