"""A simulated patient who follows the cues. Only the samples leave this package."""
