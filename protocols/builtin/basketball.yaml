format: 1
title: Basketball
description: The everyday session. A short assessment, then twelve brisk shots.
recipe: basketball

signals:
  eeg: FC5 FC3 FC1 FC2 FC4 FC6 C5 C3 C1 C2 C4 C6 CP5 CP3 CP1 CP2 CP4 CP6
  emg: FPL FCR

scoring:
  rule: adaptive
  success_rate: 70%

conditions:
  rest:
    show: black
    phases:
      close-eyes:
        lasts: 3 s
        show: text
        say:
          en: Close your eyes, and relax.
          zh: 请闭上眼睛，放松。
      rest:
        lasts: 10 s
        eyes: closed
        measure: rest
      open-eyes:
        lasts: 2 s
        show: text
        say:
          en: Open your eyes.
          zh: 请睁开眼睛。

  fist-healthy:
    show: hand
    using: healthy hand
    phases:
      prepare:
        lasts: 2 s
        say:
          en: Your stronger hand.
          zh: 请准备健侧的手。
      fist-healthy: &fist
        lasts: 3 s
        patient: moves
        movement: close
        measure: strength
        during: last 2 s
        say:
          en: Make a tight fist.
          zh: 用力握拳。
      relax: &relax
        lasts: 2 s
        say:
          en: Relax.
          zh: 放松。

  fist-affected:
    show: hand
    using: affected hand
    phases:
      prepare:
        lasts: 2 s
        say:
          en: Your recovering hand.
          zh: 请准备患侧的手。
      fist-affected: *fist
      relax: *relax

  shot:
    show: basketball
    patient: tries
    using: both arms
    driven: yes
    phases:
      prepare:
        lasts: 2 s
        patient: rests
        say:
          en: Get ready.
          zh: 准备。
      reach:
        lasts: 2 s
        measure: effort
        during: last 1.5 s
        say:
          en: Reach for the ball.
          zh: 伸手拿球。
      bend:
        lasts: 2 s
        measure: effort
        during: last 1.5 s
        say:
          en: Bend your elbows.
          zh: 弯曲手肘。
      raise:
        lasts: 2 s
        measure: effort
        during: last 1.5 s
        say:
          en: Raise the ball.
          zh: 把球举起。
      throw:
        lasts: 2 s
        measure: effort
        during: last 1.5 s
        say:
          en: And throw!
          zh: 投篮！
      result:
        lasts: 4 s
        patient: rests

  # The same shot with no effort. Watching changes the EEG too, so this is its fair baseline.
  watch:
    show: basketball
    patient: watches
    using: both arms
    phases:
      prepare:
        lasts: 2 s
        patient: rests
        say:
          en: Just watch.
          zh: 只看不动。
      reach: &watched {lasts: 2 s, measure: calibration, during: last 1.5 s}
      bend: *watched
      raise: *watched
      throw: *watched
      result: {lasts: 2 s, patient: rests}

blocks:
  assessment:
    trials:
      rest: 1
      fist-healthy: 3
      fist-affected: 3

  baseline:
    only_if: scoring from EEG
    opening:
      instructions:
        lasts: 4 s
        say:
          en: First, just watch the blue arms.
          zh: 请先只看蓝色的手臂。
    trials:
      watch: 4

  shots:
    opening:
      instructions:
        lasts: 7 s
        say:
          en: Now try to follow the blue arms, and your own arms will move.
          zh: 现在试着跟随蓝色的手臂，您自己的手臂就会动起来。
    trials:
      shot: 12
    watch_every: 3
    closing:
      goodbye:
        lasts: 4 s
        say:
          en: That is all for today. Thank you!
          zh: 今天的训练结束了，谢谢！
