"""The part of a search that stays in the caller's process: the clock and the best schedule."""
