format: 1
extends: basketball
title: Four shots from both signals
signals: {eeg: FC3 FC4 C3 C4 CP3 CP4, emg: FCR}
scoring: {signal: both, emg_band: 20 to 100 Hz}
conditions:
  rest:
    phases: {close-eyes: none, rest: {lasts: 3 s}, open-eyes: none}
  shot: &brief
    phases: {raise: none, throw: none, result: {lasts: 2 s}}
  watch: *brief
blocks:
  assessment: {trials: {fist-healthy: 1, fist-affected: 1}}
  baseline: {opening: none, trials: {watch: 3}}
  shots: {opening: none, trials: {shot: 4}, closing: none}
