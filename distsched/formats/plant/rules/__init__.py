"""The small tables, which hold the settings and the rules of the shop floor."""
