"""Measures and reports made from a stored session."""
