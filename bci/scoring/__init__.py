"""Scoring rules: one module, and one line in `rules`, for each."""
