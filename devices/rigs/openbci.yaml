format: 1
title: OpenBCI Cyton, with or without Daisy

# Send TimeSeriesRaw from the GUI's networking widget. Every stream of the GUI is typed EEG and has
# the same source id, so only the number of channels tells the signal from a spectrum.
# Set the latency timer of the dongle's port to 1 ms, or the feedback comes half a second late.
streams:
  amplifier:
    name: [obci_eeg*, obci_stream_*]
    channel_count: 8 16
    unit: uV
    # The Ultracortex's usual wiring. If yours differs, extend this rig and change the line.
    inputs: Fp1 Fp2 C3 C4 P7 P8 O1 O2 F7 F8 F3 F4 T7 T8 P3 P4
