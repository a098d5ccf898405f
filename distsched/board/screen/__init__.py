"""What the browser shows: the page with its scripts, and the parts that change."""
