"""What the patient hears, and when."""
