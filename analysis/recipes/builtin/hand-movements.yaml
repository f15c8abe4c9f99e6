format: 1
title: Four hand movements
description: Tao et al. 2022. MECN and four other decoders, around the onset of the EMG.

channels: >-
  Fp1 Fp2 F7 F3 Fz F4 F8 FT7 FC3 FCz FC4 FT8 T7 C3 Cz C4 T8
  TP7 CP3 CPz CP4 TP8 P7 P3 Pz P4 P8 O1 Oz O2
sites: C3 Cz C4
rate: 250 Hz
filter: 0.1 to 100 Hz
reference: as recorded

trials:
  zero: emg onset
  task: -2 to 2 s
  reject_above: 1000 uV

measures:
  # All decoders run on the first window. The other windows and the subsets use the first decoder.
  decoding:
    compare: tip pinch vs multiple tip pinch vs hand close vs hand open
    decoders: mecn eegnet deepconvnet fbcsp memd-csp
    folds: 6
    windows:
      2 s after onset: 0 to 2 s
      1 s after onset: 0 to 1 s
      2 s before onset: -2 to 0 s
      1 s before onset: -1 to 0 s
    subsets:
      15 channels: F3 Fz F4 FC3 FCz FC4 C3 Cz C4 CP3 CPz CP4 P3 Pz P4
      9 channels: FC3 FCz FC4 C3 Cz C4 CP3 CPz CP4
    test: ranks
  questions:
