"""From paths to reports: finding the recordings, sharing out the work, and writing the results."""
