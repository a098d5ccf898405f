"""The Factory: it keeps its jobs and its colony, and works on the tasks that it is sent."""
