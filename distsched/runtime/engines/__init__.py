"""Where the roles run: in threads, or as Ray actors. An engine decides nothing."""
