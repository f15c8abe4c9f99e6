"""The director that owns the timeline, and all that the patient sees and hears."""

import foundation  # noqa: F401 - first, for the C++ runtime
