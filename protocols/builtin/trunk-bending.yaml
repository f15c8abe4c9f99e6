format: 1
title: Trunk bending
description: >-
  Li et al. 2021. Quiet, imagined and real bending to a beat, before and after a treatment.
recipe: trunk-bending

signals:
  eeg: AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4

feedback:
  meter: no
  score: no

conditions:
  quiet:
    show: black
    phases:
      prepare:
        lasts: 6 s
        show: text
        say: {en: "Close your eyes, and sit quietly.", zh: 请闭上眼睛，安静地坐着。}
      quiet: {lasts: 30 s, eyes: closed}

  imagined left:
    show: black
    using: trunk left
    phases:
      prepare:
        lasts: 6 s
        show: text
        say:
          en: With closed eyes, imagine bending to the left, to the beat.
          zh: 闭着眼睛，跟着节拍想象向左弯腰。
      bend: &imagined {lasts: 20 s, beat: 2 s, eyes: closed, patient: imagines}

  imagined right:
    show: black
    using: trunk right
    phases:
      prepare:
        lasts: 6 s
        show: text
        say:
          en: With closed eyes, imagine bending to the right, to the beat.
          zh: 闭着眼睛，跟着节拍想象向右弯腰。
      bend: *imagined

  executed left:
    show: trunk
    using: trunk left
    phases:
      prepare:
        lasts: 6 s
        say:
          en: Open your eyes, and bend to the left with the coach.
          zh: 请睁开眼睛，跟着教练向左弯腰。
      bend: &executed {lasts: 20 s, beat: 2 s, patient: moves}

  executed right:
    show: trunk
    using: trunk right
    phases:
      prepare:
        lasts: 6 s
        say:
          en: Now bend to the right with the coach.
          zh: 现在请跟着教练向右弯腰。
      bend: *executed

blocks:
  # The paper has one trial of each. Three, and one more of quiet, allow tests within a patient.
  before:
    trials: &all {quiet: 4, imagined left: 3, imagined right: 3, executed left: 3, executed right: 3}
    order: in turn
    closing:
      open-eyes:
        lasts: 3 s
        say: {en: Open your eyes., zh: 请睁开眼睛。}
    break_after: 20 min  # the treatment
    wait_for_therapist: yes
  after:
    trials: *all
    order: in turn
    closing:
      goodbye:
        lasts: 5 s
        say: {en: "Open your eyes. That is all, thank you!", zh: 请睁开眼睛。结束了，谢谢！}

questions:
  pain before:
    ask: &pain
      en: How strong is your pain now, from 0 (none) to 10 (the worst)?
      zh: 您现在的疼痛有多强？0 表示不痛，10 表示最痛。
    answers: &scale [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    when: before
  pain after:
    ask: *pain
    answers: *scale
