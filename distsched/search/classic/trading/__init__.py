"""Choosing which factory makes each job: the first assignment, and trades."""
