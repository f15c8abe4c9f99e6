format: 1
title: Any LSL source that names its channels and units

streams:
  eeg:
    type: EEG
  emg:
    type: EMG
    optional: yes
