format: 1
title: Four hand movements
description: >-
  Tao et al. 2022. Two pinches, a fist and an open hand, sixty times each. Nothing is scored.
recipe: hand-movements

signals:
  eeg: >-
    Fp1 Fp2 F7 F3 Fz F4 F8 FT7 FC3 FCz FC4 FT8 T7 C3 Cz C4 T8
    TP7 CP3 CPz CP4 TP8 P7 P3 Pz P4 P8 O1 Oz O2
  emg: ED ECR FCU PL

feedback:
  meter: no
  score: no
  sounds: no

conditions:
  tip pinch:
    show: hand
    using: affected hand
    phases:
      cue:
        lasts: 4 s
        say: {en: "Next, pinch with one finger.", zh: 准备：两指捏。}
      tip-pinch: &go
        lasts: 4 s
        patient: moves
        text: {en: Now, zh: 开始}
      rest: &rest
        lasts: 6 s
        say: {en: Relax., zh: 放松。}

  multiple tip pinch:
    show: hand
    using: affected hand
    phases:
      cue:
        lasts: 4 s
        say: {en: "Next, pinch with all fingers.", zh: 准备：多指捏。}
      multi-tip-pinch: *go
      rest: *rest

  hand close:
    show: hand
    using: affected hand
    phases:
      cue:
        lasts: 4 s
        say: {en: "Next, make a fist.", zh: 准备：握拳。}
      close: *go
      rest: *rest

  hand open:
    show: hand
    using: affected hand
    phases:
      cue:
        lasts: 4 s
        say: {en: "Next, open your hand wide.", zh: 准备：张开手。}
      open: *go
      rest: *rest

blocks:
  start:
    opening:
      start:
        lasts: 5 s
        say: {en: Move when the hand moves., zh: 看到手动时，请跟着做。}
  # The paper gave each movement a session of its own, so drift alone could tell them apart.
  movements:
    trials: {tip pinch: 20, multiple tip pinch: 20, hand close: 20, hand open: 20}
    order: random
    at_most_in_a_row: 3
    repeat: 3
    break_between: 5 min
