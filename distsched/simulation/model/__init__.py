"""What is simulated, and what comes back: the scenario, batches of runs and their tally."""
