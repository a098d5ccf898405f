"""Making a first assignment and a first schedule."""
