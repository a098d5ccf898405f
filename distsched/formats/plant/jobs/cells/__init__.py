"""The cells of operations and orders: their values, lists of machines, and a report's totals."""
