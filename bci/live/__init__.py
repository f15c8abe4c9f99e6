"""Taking samples in as they come, and watching the signal for faults."""
