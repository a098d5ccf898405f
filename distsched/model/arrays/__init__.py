"""An instance and its schedules as plain numbers: what the search sees and Arrow carries."""
