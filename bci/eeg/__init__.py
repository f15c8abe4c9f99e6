"""The live EEG: decimation, artifacts, calibration and plain ERD."""
