"""What a planner meant by retyping a few cells of a plan."""
