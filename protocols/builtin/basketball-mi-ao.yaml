format: 1
extends: basketball
title: Basketball, day 4 (imagery and observation)
description: Lin et al. 2023. Five slow shots with voice, picture and score.

scoring:
  rule: published
  two_points_from: 20%
  three_points_from: 60%

feedback:
  meter: no
  sounds: no

conditions:
  shot:
    patient: imagines
    driven: no
    phases:
      prepare: {lasts: 5 s}
      reach:
        lasts: 11 s
        during: last 3 s
        say:
          en: Imagine reaching out with both hands, and closing your fingers on the ball.
          zh: 想象伸出双手，用手指握住篮球。
      bend:
        lasts: 11 s
        during: last 3 s
        say:
          en: Imagine bending your elbows, and bringing the ball to your chest.
          zh: 想象弯曲手肘，把球收到胸前。
      raise:
        lasts: 11 s
        during: last 3 s
        say:
          en: Imagine raising the ball. Feel the strength build in your arms.
          zh: 想象把球举起，感受双臂的力量。
      throw:
        lasts: 12 s
        during: last 3 s
        say:
          en: Imagine pushing with both arms, and throwing the ball to the basket.
          zh: 想象双臂用力，把球投向篮筐。
      result: {lasts: 5 s}

blocks:
  assessment: none
  baseline: none
  shots:
    opening: none
    trials: {shot: 5}
    closing: none
