format: 1
title: Football
description: >-
  The everyday session for the leg. A calibration, then twenty kicks that the EEG drives, with
  vibration on the affected leg's Achilles tendon.
recipe: training

signals:
  eeg: FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP4

scoring:
  rule: adaptive
  signal: eeg
  success_rate: 70%

conditions:
  # Both kinds of calibration trial vibrate and look alike. Only what the patient does differs.
  imagine:
    show: football
    using: affected leg
    phases:
      prepare:
        lasts: 2.5 s
        say: &imagine
          en: Imagine the kick.
          zh: 想象踢球。
      wind-up:
        lasts: 4 s
        patient: imagines
        vibrate: 80 Hz
        measure: calibration
        during: last 3.5 s
      strike: &strike {lasts: 0.8 s}
      result: {lasts: 3 s}

  watch:
    show: football
    using: affected leg
    phases:
      prepare:
        lasts: 2.5 s
        say:
          en: Just watch.
          zh: 只看不想。
      wind-up:
        lasts: 4 s
        patient: watches
        vibrate: 80 Hz
        measure: calibration
        during: last 3.5 s
      strike: *strike
      result: {lasts: 3 s}

  kick:
    show: football
    using: affected leg
    phases:
      prepare:
        lasts: 2.5 s
        say: *imagine
      wind-up:
        lasts: 4 s
        patient: imagines
        vibrate: 80 Hz
        measure: effort
        during: last 3.5 s
        driven: yes
      strike: *strike
      result: {lasts: 4 s}

blocks:
  calibration:
    opening:
      instructions:
        lasts: 10 s
        say:
          en: The blue leg shows the kick. When asked, imagine how it feels. Otherwise, just watch.
          zh: 蓝色的腿示范踢球。听到提示时，想象踢球的感觉；其余时候，只需观看。
    trials: {imagine: 8, watch: 8}
    order: random
    at_most_in_a_row: 3
    break_after: 20 s

  # None are needed, since the decoder goes on learning from the kicks.
  more-calibration:
    skip_if: the stored decoder works
    trials: {imagine: 0, watch: 0}
    order: random
    break_after: 30 s

  kicks:
    opening:
      instructions:
        lasts: 7 s
        say:
          en: Now your own leg will move while you imagine the kick.
          zh: 现在，您想象踢球时，您自己的腿就会动起来。
    trials: {kick: 20}
    watch_every: 3
    closing:
      goodbye:
        lasts: 4 s
        say:
          en: That is all for today. Thank you!
          zh: 今天的训练结束了，谢谢！
