format: 1
title: Early stroke, experiment 1
description: >-
  Choy et al. 2023. One-minute trials by voice, from memory, in VR, and from memory again.
  The paper spreads them over two days; choose one with 'day'.
recipe: early-stroke

signals:
  eeg: FC5 FC3 FC1 FC2 FC4 FC6 C5 C3 C1 C2 C4 C6 CP5 CP3 CP1 CP2 CP4 CP6

feedback:
  meter: no
  score: no
  sounds: no

conditions:
  VOICE:
    show: black
    patient: imagines
    using: both arms
    phases:
      prepare:
        lasts: 6 s
        patient: rests
        say: &get-ready
          en: Get ready.
          zh: 准备。
      reach: &reach
        lasts: 11 s
        say:
          en: Imagine reaching out with both hands, and closing your fingers on the ball.
          zh: 想象伸出双手，用手指握住篮球。
      bend: &bend
        lasts: 11 s
        say:
          en: Imagine bending your elbows, and bringing the ball to your chest.
          zh: 想象弯曲手肘，把球收到胸前。
      raise: &raise
        lasts: 11 s
        say:
          en: Imagine raising the ball. Feel the strength build in your arms.
          zh: 想象把球举起，感受双臂的力量。
      throw:
        lasts: 12 s
        say: &throw
          en: Imagine pushing with both arms, and throwing the ball to the basket.
          zh: 想象双臂用力，把球投向篮筐。
      relax: &relax
        lasts: 9 s
        patient: rests
        say:
          en: Relax.
          zh: 放松。

  MI after VOICE: &from-memory
    show: black
    using: both arms
    phases:
      prepare:
        lasts: 6 s
        say:
          en: Now imagine the whole shot, on your own.
          zh: 现在请自己想象整个投篮动作。
      imagine:
        lasts: 45 s
        patient: imagines
      relax: *relax

  VR+MI:
    show: basketball
    patient: imagines
    using: both arms
    phases:
      prepare:
        lasts: 3 s
        patient: rests
        say: *get-ready
      countdown:
        lasts: 3 s
        patient: rests
        countdown: yes
      reach: *reach
      bend: *bend
      raise: *raise
      countdown-to-throw:
        lasts: 3 s
        movement: hold
        countdown: yes
      throw:
        lasts: 9 s
        say: *throw
      result:
        lasts: 4 s
        patient: rests
      congratulations:
        lasts: 5 s
        patient: rests
        say:
          en: Congratulations, well done!
          zh: 恭喜您，做得很好！

  MI after VR: *from-memory

blocks:
  voice:
    trials: {VOICE: 3}
  after-voice:
    trials: {MI after VOICE: 2}
    break_after: 1 min
    wait_for_therapist: yes
  vr:
    day: 2
    opening:
      instructions:
        lasts: 1 min
        text:
          en: >-
            You will see two arms shoot a basketball. They are your arms. Listen to the voice,
            watch each movement, and imagine how it feels to make it. Keep your body still.
          zh: 您将看到一双手臂投篮，那就是您的手臂。请听语音，观察每个动作，并想象自己做这个动作的感觉。身体请保持不动。
    trials: {VR+MI: 3}
  after-vr:
    day: 2
    trials: {MI after VR: 2}
