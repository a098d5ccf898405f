"""The parts of the readers of shifts and closures."""
