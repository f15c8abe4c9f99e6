"""Signals before the start: watching them in a worker, and drawing them."""
