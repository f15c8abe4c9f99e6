"""Session files, patients and readers of recordings."""

import foundation  # noqa: F401 - first, for the C++ runtime
