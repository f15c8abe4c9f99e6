format: 1
extends: basketball
title: Basketball, day 1 (assessment)
description: Lin et al. 2023. Two minutes of rest, then five fists on each side.

conditions:
  rest:
    phases:
      close-eyes: {lasts: 4 s}
      rest: {lasts: 1 min}
      open-eyes: {lasts: 3 s}
  # The paper's patients made their fists on a spoken instruction, with no picture.
  fist-healthy: &fist
    show: cross
    phases:
      prepare: {lasts: 3 s}
  fist-affected: *fist

blocks:
  assessment:
    trials: {rest: 2, fist-healthy: 5, fist-affected: 5}
  baseline: none
  shots: none
