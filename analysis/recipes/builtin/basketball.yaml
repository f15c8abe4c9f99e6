format: 1
title: Basketball with EMG feedback
description: Lin et al. 2023. Strength, score and band power over four days; ERD is our addition.

channels: FC5 FC3 FC1 FC2 FC4 FC6 C5 C3 C1 C2 C4 C6 CP5 CP3 CP1 CP2 CP4 CP6
sites: C3 C4
filter: 1 to 40 Hz
reference: average

# The four days all call their trials 'shot'. What the patient does and sees tells them apart.
conditions:
  rest: {trials: rest}
  MI: {trials: shot, patient: imagines, show: black}
  AO: {trials: shot, patient: watches}
  MI+AO: {trials: shot, patient: imagines, show: basketball}

# With no 'task', each lasts as long as it did: seconds 5 to 50 of the paper's shot.
trials:
  baseline: -1.75 to -0.25 s
  epochs: 1 s
  reject_above: 300 uV

measures:
  effort:
    compare: MI vs AO vs MI+AO
    test: ranks
  erd:
    conditions: shot, watch, MI, AO, MI+AO, fist-affected, fist-healthy
    compare: MI vs AO vs MI+AO, shot vs watch
    bands: {mu: 8 to 12 Hz, beta: 12 to 30 Hz}
  band_power:
    conditions: rest, MI, AO, MI+AO, shot, watch
    compare: rest vs MI vs AO vs MI+AO
    bands: {alpha: 8 to 12 Hz, beta: 12 to 30 Hz}
    scale: mean
    test: ranks
  questions:
