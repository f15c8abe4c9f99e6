format: 1
title: Resting EEG
description: A recording without cues. Spectra, band power and signal quality.

filter: 1 to 40 Hz
reference: average
sites: C3 Cz C4

trials:
  zero: start of the recording
  epochs: 2 s
  reject_above: 500 uV

measures:
  band_power:
    bands: {theta: 4 to 8 Hz, alpha: 8 to 12 Hz, beta: 12 to 30 Hz}
    entropy: yes
