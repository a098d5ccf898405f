"""Job shop scheduling across several factories."""
