"""Session files, patients and readers of recordings."""
