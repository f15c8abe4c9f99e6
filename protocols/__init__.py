"""Protocols: read and check their YAML, and compile it to a timeline."""

import foundation  # noqa: F401 - first, for the C++ runtime
