"""What differs between searches in the Coordinator's rounds."""
