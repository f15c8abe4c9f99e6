format: 1
title: Emotiv EPOC+

# Through EmotivPRO's LSL outlet. The headset has no C3, Cz or C4, and no EMG.
streams:
  amplifier:
    name: EmotivDataStream-EEG
    unit: uV
    latency: 200 ms  # as users report it; measure your own
