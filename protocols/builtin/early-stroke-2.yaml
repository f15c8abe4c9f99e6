format: 1
extends: early-stroke-1
title: Early stroke, experiment 2
description: >-
  Choy et al. 2023. As experiment 1, in one sitting. The VR part is not analysed, and five
  minutes of imagery follow it.

blocks:
  after-voice:
    break_after: 15 min
    wait_for_therapist: no
  vr:
    day: 1
    analyse: no
  after-vr:
    day: 1
    opening:
      instructions:
        lasts: 6 s
        show: black
        say:
          en: Now keep imagining the shot, on your own.
          zh: 现在请自己反复想象投篮动作。
    trials: {MI after VR: 5}
    closing:
      relax:
        lasts: 3 s
        say:
          en: Relax.
          zh: 放松。

conditions:
  # Five minutes on end, each of which counts as a trial.
  MI after VR:
    phases:
      prepare: none
      imagine: {lasts: 1 min}
      relax: none
