"""BIDS data sets: finding our way in one, reading it, and writing one."""
