"""The Coordinator: it assigns the jobs, gives out tasks and commits the best answers."""
