format: 1
title: Voice and VR in early stroke
description: Choy et al. 2023. Band power and spectral entropy after ATAR.

channels: FC5 FC3 FC1 FC2 FC4 FC6 C5 C3 C1 C2 C4 C6 CP5 CP3 CP1 CP2 CP4 CP6
sites: C3 C4
rate: 200 Hz
filter: 1 to 40 Hz
filter_order: 5
reference: as recorded

# These limits can erase most of the EEG itself. Compare with k1: 100 uV and k2: 300 uV.
clean:
  atar: {beta: 0.1, k1: 8 uV, k2: 35 uV}

# Seconds 6 to 51 of the paper's minute.
trials:
  task: 0 to 45 s
  epochs: 1 s

measures:
  band_power:
    conditions: VOICE, MI after VOICE, VR+MI, MI after VR
    compare: VOICE vs MI after VOICE vs VR+MI vs MI after VR
    bands: {alpha: 8 to 12 Hz, beta: 13 to 30 Hz}
    window: hamming
    zero_padding: 4
    integral: simpson
    entropy: yes
    scale: min-max
    test: ranks
    test_over_channels: yes
  questions:
