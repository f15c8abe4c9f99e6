"""A kick at goal from a reclining seat."""
