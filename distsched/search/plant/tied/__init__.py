"""The graph of a shop with a `Web`. A kernel does here what its namesake in `graph` does."""
