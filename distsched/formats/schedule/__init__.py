"""Schedules and the record of real work, to tables and back."""
