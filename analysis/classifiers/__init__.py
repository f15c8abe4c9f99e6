"""Classifiers of EEG epochs for analysis: the live decoders, classical baselines and networks."""
