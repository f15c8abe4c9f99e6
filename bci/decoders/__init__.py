"""EEG decoders. `catalogue` fits them; `model` runs and stores them with numpy and scipy alone."""
