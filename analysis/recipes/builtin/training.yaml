format: 1
title: Training
description: Any session of our own. Scores, ERD and band power, for as long as each task lasted.

filter: 1 to 40 Hz
reference: average
sites: C3 Cz C4

trials:
  baseline: -1.75 to -0.25 s
  epochs: 1 s
  reject_above: 300 uV

measures:
  effort:
  erd:
    bands: {mu: 8 to 13 Hz, beta: 14 to 30 Hz}
  band_power:
    bands: {alpha: 8 to 12 Hz, beta: 12 to 30 Hz}
  questions:
