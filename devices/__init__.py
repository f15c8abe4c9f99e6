"""Amplifiers, real and simulated, and the rigs that describe them."""

import foundation  # noqa: F401 - first, for the C++ runtime
