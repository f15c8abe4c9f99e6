"""Removing artifacts from recorded EEG."""
