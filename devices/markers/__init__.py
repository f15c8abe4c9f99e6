"""Markers for labs that record elsewhere, all behind `outputs.open_markers`."""
