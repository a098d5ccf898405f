"""Plans as values: editing one, fitting it to the input, and comparing two."""
