format: 1
title: Trunk bending, before and after a treatment
description: Li et al. 2021. Entropy and disalignment by band, six classifiers, and the pain rating.

channels: AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4
sites: FC5 FC6
rate: 128 Hz
filter: 0.5 to 40 Hz
reference: as recorded
align_hemispheres: no

clean:
  muscle:
  # The paper has 'only: executed'. That alone makes executed trials differ from imagined ones.
  movement:
  eyes:

conditions:
  quiet before: {trials: quiet, block: before}
  imagined left before: {trials: imagined left, block: before}
  imagined right before: {trials: imagined right, block: before}
  executed left before: {trials: executed left, block: before}
  executed right before: {trials: executed right, block: before}
  quiet after: {trials: quiet, block: after}
  imagined left after: {trials: imagined left, block: after}
  imagined right after: {trials: imagined right, block: after}
  executed left after: {trials: executed left, block: after}
  executed right after: {trials: executed right, block: after}

groups:
  imagined before: imagined left before, imagined right before
  imagined after: imagined left after, imagined right after
  executed before: executed left before, executed right before
  executed after: executed left after, executed right after
  quiet: quiet before, quiet after
  imagined: imagined before, imagined after
  executed: executed before, executed after
  task: imagined, executed
  before: quiet before, imagined before, executed before
  after: quiet after, imagined after, executed after
  left: imagined left before, executed left before, imagined left after, executed left after
  right: imagined right before, executed right before, imagined right after, executed right after

trials:
  epochs: 4 s
  reject_above: 500 uV

measures:
  complexity:
    conditions: >-
      quiet before, quiet after, imagined before, imagined after, executed before, executed after
    compare:
      - quiet before vs quiet after
      - imagined before vs imagined after
      - executed before vs executed after
      - quiet vs imagined vs executed
    bands: {delta: 0.5 to 4 Hz, theta: 4 to 8 Hz, alpha: 8 to 13 Hz, beta: 13 to 30 Hz}
    patterns: before vs after
    test: anova
    if_variances_differ: welch
    test_pooled: yes
  decoding:
    compare: left vs right, imagined vs executed, quiet vs task, before vs after
    decoders: svm elastic-net cnn-1d cnn-2d bilstm cnn-lstm
    split_by: patient
    folds: 5
  questions:
    compare: pain before vs pain after
