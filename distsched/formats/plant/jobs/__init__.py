"""The tables of operations and orders, which make the jobs."""
