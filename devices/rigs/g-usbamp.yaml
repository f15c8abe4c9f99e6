format: 1
title: g.tec g.USBamp

# Name each channel in the g.tec program, or extend this rig and list the names under `inputs:`.
# Switch the counter off: it replaces channel 16.
streams:
  amplifier:
    name: [g.USBamp*, UA-*, UB-*]
    type: EEG
    unit: uV
