"""Times, costs and results as people read them."""
