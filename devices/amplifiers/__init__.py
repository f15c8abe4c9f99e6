"""Sources of EEG and EMG, all behind `source.Source`."""
