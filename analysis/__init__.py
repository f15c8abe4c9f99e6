"""Measures and reports made from a stored session."""

import foundation  # noqa: F401 - first, for the C++ runtime
