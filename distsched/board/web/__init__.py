"""The web server: its routes, its guard and its stream of events."""
