"""The director that owns the timeline, and all that the patient sees and hears."""
