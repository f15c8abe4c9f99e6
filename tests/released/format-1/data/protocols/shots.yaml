format: 1
title: Three shots
language: en
signals: {eeg: C3 C4, emg: FCR}
scoring: {rule: adaptive, success rate: 70%, repeats: 1, emg_band: 20 to 100 Hz}
feedback: {captions: no}
conditions:
  rest:
    phases:
      rest: {lasts: 1.5 s, eyes: closed, measure: rest}
  fist-healthy:
    using: healthy hand
    phases:
      close: &fist {lasts: 1.5 s, show: hand, patient: moves, measure: strength, during: last 0.8 s}
  fist-affected:
    using: affected hand
    phases: {close: *fist}
  shot:
    show: basketball
    using: both arms
    phases:
      prepare: {lasts: 2 s, say: {en: Get ready., zh: 准备。}}
      throw: {lasts: 2 s, patient: tries, measure: effort, during: last 1.5 s}
      result: {lasts: 0.5 to 1 s}
blocks:
  assessment:
    trials: {rest: 1, fist-healthy: 1, fist-affected: 1}
  shots:
    trials: {shot: 3}
questions:
  tired:
    ask: {en: "Are you tired?", zh: 您累吗？}
    answers: [{en: "Yes", zh: 是}, {en: "No", zh: 否}]
