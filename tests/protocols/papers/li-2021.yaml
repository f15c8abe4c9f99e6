title: Trunk bending, before and after a treatment
signals: {eeg: AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4}
conditions:
  quiet:
    phases:
      quiet: {lasts: 30 s, eyes: closed}
  imagined left:
    phases:
      bend: {lasts: 20 s, beat: 2 s, eyes: closed, patient: imagines, using: trunk left}
  imagined right:
    phases:
      bend: {lasts: 20 s, beat: 2 s, eyes: closed, patient: imagines, using: trunk right}
  executed:
    phases:
      bend: {lasts: 20 s, beat: 2 s, show: trunk, patient: moves, using: trunk}
blocks:
  before:
    trials: &all {quiet: 1, imagined left: 1, imagined right: 1, executed: 1}
    break_after: 20 min
    wait_for_therapist: yes
  after:
    trials: *all
questions:
  pain before:
    ask: How strong is your pain?
    answers: &scale [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    when: before
  pain after: {ask: How strong is your pain now, answers: *scale}
