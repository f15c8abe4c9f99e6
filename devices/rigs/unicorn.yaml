format: 1
title: Unicorn Hybrid Black

# Its stream says nothing about itself. Only the first eight channels are EEG.
streams:
  amplifier:
    type: Data
    channel_count: 17
    unit: uV
    channels: >-
      Fz, C3, Cz, C4, Pz, PO7, Oz, PO8,
      Accelerometer X, Accelerometer Y, Accelerometer Z, Gyroscope X, Gyroscope Y, Gyroscope Z,
      Battery Level, Counter, Validation Indicator
