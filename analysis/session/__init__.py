"""What only a session of our own can tell: its scores, thresholds, faults and ending."""
