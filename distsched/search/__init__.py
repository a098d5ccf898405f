"""The algorithms: arrays in, arrays out. Nothing here knows a name, a file or a process."""
