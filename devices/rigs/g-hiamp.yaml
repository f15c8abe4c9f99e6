format: 1
title: g.tec g.HIamp

# Name each channel in the g.tec program: C3 and so on, and FCR_L for a muscle's bipolar pair.
# Or extend this rig, and list the names under `inputs:`.
streams:
  amplifier:
    # The device's name or serial number. Older g.tec programs call a g.HIamp g.USBamp too.
    name: [g.HIamp*, HA-*, g.USBamp*]
    type: EEG
    unit: uV
