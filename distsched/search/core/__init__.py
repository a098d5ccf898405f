"""What all searches share: the compiler, budgets, random streams and types of arrays."""
