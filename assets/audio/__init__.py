"""Speech and sound effects, as mono float32 samples."""
