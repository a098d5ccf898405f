"""Measurements for the docs. docs/benchmarks.md says how to run each."""
