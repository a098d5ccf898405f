"""The work that replanning keeps, since it has begun, and how kept work leaves the stations."""
