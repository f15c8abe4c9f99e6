"""Readers of recordings: one module, and one line in `load`'s table, for each family of formats."""
