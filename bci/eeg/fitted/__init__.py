"""Decoders that are fitted once, on the calibration."""
