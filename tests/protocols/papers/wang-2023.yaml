title: Football with tendon vibration
signals: {eeg: FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP4}
conditions:
  rest:
    phases:
      cross: &cross {lasts: 2 s, show: cross}
      cue: {lasts: 1 s, text: Rest}
      task: {lasts: 3.5 s}
      pause: &pause {lasts: 4 s}
  KI-LMI:
    phases:
      cross: *cross
      cue: {lasts: 1 s, text: Kick}
      kick: {lasts: 3.5 s, show: football, patient: imagines, using: right leg, vibrate: 180 Hz}
      pause: *pause
blocks:
  run:
    trials: {rest: 8, KI-LMI: 8}
    order: random
    repeat: 12
    break_between: 3 min
