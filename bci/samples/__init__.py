"""What the EEG and the EMG share: filters, a short memory, and checks."""
