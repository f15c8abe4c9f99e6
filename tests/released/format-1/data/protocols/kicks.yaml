format: 1
extends: football
title: A short calibration, and two kicks
signals: {eeg: C3 Cz C4}
conditions:
  imagine: &brisk
    phases:
      prepare: {lasts: 2 s}
      wind-up: {lasts: 3 s, during: last 2.5 s}
      strike: none
      result: none
  watch: *brisk
  kick: *brisk
blocks:
  calibration: {opening: none, break_after: 1 s}
  more-calibration: none
  kicks: {opening: none, trials: {kick: 2}, closing: none}
