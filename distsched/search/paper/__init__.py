"""The three ant colony algorithms of the paper, section 5."""
