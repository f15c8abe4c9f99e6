"""Acquisition, filters, signal quality and scoring."""

import foundation  # noqa: F401 - first, for the C++ runtime
