"""Amplifiers, real and simulated, and the rigs that describe them."""
