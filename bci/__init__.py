"""Acquisition, filters, signal quality and scoring."""
