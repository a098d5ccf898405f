"""From the rows of operations to routes: whose each row is, which step, and for what lot."""
