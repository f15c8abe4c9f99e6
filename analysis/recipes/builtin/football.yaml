format: 1
title: Football with tendon vibration
description: Wang et al. 2023. ERD, imaginary coherence, four FBCSP contrasts and the questions.

channels: FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP4
sites: C3 Cz C4
filter: 1 to 40 Hz
reference: average

trials:
  baseline: -2.5 to -1.5 s
  task: 0.5 to 3.5 s
  reject_above: 200 uV
  draw: 40

measures:
  erd:
    conditions: &all rest, V-rest, no-LMI, KI-LMI
    compare: KI-LMI vs no-LMI, KI-LMI vs V-rest
    bands: {alpha: 8 to 13 Hz, beta: 14 to 30 Hz, alpha and beta: 8 to 30 Hz}
    smoothing: 0.25 s
    relative_to: rest
    minimum: KI-LMI vs no-LMI
    minimum_at: Cz
    laterality: no
    test: t
  time_frequency:
    conditions: *all
  coherence:
    conditions: *all
    compare: KI-LMI vs no-LMI, KI-LMI vs rest, no-LMI vs rest
    bands: {alpha: 8 to 13 Hz, beta: 14 to 30 Hz}
  decoding:
    compare: rest vs V-rest, rest vs no-LMI, rest vs KI-LMI, V-rest vs KI-LMI
    decoders: fbcsp-svm
    folds: 5
  questions:
