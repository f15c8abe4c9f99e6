format: 1
extends: basketball
title: Basketball in a minute
description: What the demo runs. One fist on each side, then three shots.

conditions:
  rest:
    phases:
      close-eyes: {lasts: 3 s}
      rest: {lasts: 4 s}
      open-eyes: {lasts: 2 s}
  fist-healthy:
    phases:
      prepare: {lasts: 2 s}
      relax: none
  fist-affected:
    phases:
      prepare: {lasts: 2 s}
      relax: none

blocks:
  assessment:
    trials: {fist-healthy: 1, fist-affected: 1}
  baseline: none
  shots:
    opening: none
    trials: {shot: 3}
    closing: none
