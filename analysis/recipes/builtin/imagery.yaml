format: 1
title: Motor imagery
description: Any cued recording. ERD, time-frequency maps, laterality and decoding.

filter: 1 to 40 Hz
reference: average
sites: C3 Cz C4

trials:
  baseline: -2 to -0.5 s
  task: 0.5 to 3.5 s
  # Wide, since a whole cap has electrodes over the eyes, and a blink leaves mu and beta alone.
  reject_above: 1000 uV

measures:
  erd:
    bands: {mu: 8 to 13 Hz, beta: 14 to 30 Hz}
    laterality: yes
  time_frequency:
    band: 5 to 35 Hz
  decoding:
    decoders: default
    folds: 5
