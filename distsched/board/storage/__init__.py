"""What the board keeps on disk: the files that it was started with, and unsaved work."""
