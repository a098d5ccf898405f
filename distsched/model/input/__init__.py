"""What the user gives, in the user's own names: jobs, the plant's rules and the settings."""
