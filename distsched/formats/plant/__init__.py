"""A plant's tables to an instance: `sources` finds them, and `assembly` puts them together."""
