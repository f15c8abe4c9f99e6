format: 1
title: Imagining against watching
sites: Cz
filter: 1 to 40 Hz
reference: as recorded
conditions:
  imagery: {trials: imagine, patient: imagines}
groups:
  active: imagery, kick
trials: {baseline: -1.5 to -0.25 s, task: 0.5 to 3 s, reject_above: 500 uV}
measures:
  erd:
    conditions: active, watch
    compare: active vs watch
    bands: {mu: 8 to 13 Hz}
