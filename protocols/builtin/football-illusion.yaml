format: 1
title: Football with tendon vibration
description: >-
  Wang et al. 2023. Rest and imagined kicks, each with and without vibration. Nothing is scored.
recipe: football

signals:
  eeg: FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP4

feedback:
  meter: no
  score: no
  sounds: no

conditions:
  rest:
    phases:
      cross: &cross {lasts: 2 s, show: cross}
      cue: &rest-cue
        lasts: 1 s
        text: {en: Rest, zh: 休息}
      task: {lasts: 3.5 s, show: black, patient: watches}
      pause: &pause {lasts: 4 s, show: black}

  V-rest:
    phases:
      cross: *cross
      cue: *rest-cue
      task: {lasts: 3.5 s, show: black, patient: watches, vibrate: 180 Hz}
      pause: *pause

  no-LMI:
    using: affected leg
    phases:
      cross: *cross
      cue: &kick-cue
        lasts: 1 s
        text: {en: Imagine the kick, zh: 想象踢球}
      task: {lasts: 3.5 s, show: football, movement: kick, patient: imagines}
      pause: *pause

  KI-LMI:
    using: affected leg
    phases:
      cross: *cross
      cue: *kick-cue
      task: {lasts: 3.5 s, show: football, movement: kick, patient: imagines, vibrate: 180 Hz}
      pause: *pause

blocks:
  practice:
    opening:
      practice:
        lasts: 5 min
        patient: moves
        using: affected leg
        say:
          en: Practise the kick with your therapist, and notice how it feels.
          zh: 请和治疗师一起练习踢球，并体会这个动作的感觉。
  run:
    trials: {rest: 4, V-rest: 4, no-LMI: 4, KI-LMI: 4}
    order: random
    repeat: 12
    break_between: 3 min

questions:
  illusion:
    ask:
      en: Did your foot seem to move while the tendon vibrated?
      zh: 肌腱振动时，您是否感觉脚在动？
    answers: &yes-or-no
      - {en: "Yes", zh: 是}
      - {en: "No", zh: 否}
  focus:
    ask:
      en: Did the vibration help you to focus on the imagined kick?
      zh: 振动是否帮助您专注于想象踢球？
    answers: *yes-or-no
  preference:
    ask:
      en: Which way of imagining did you prefer?
      zh: 您更喜欢哪一种想象方式？
    answers:
      - {en: With vibration, zh: 有振动}
      - {en: Without vibration, zh: 无振动}
      - {en: No preference, zh: 都可以}
