"""Compiled signal measures: MEMD and entropies."""
