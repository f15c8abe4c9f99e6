title: Four hand movements
conditions:
  tip pinch:
    show: hand
    using: right hand
    phases:
      cue: {lasts: 4 s, text: Tip pinch}
      tip-pinch: &go {lasts: 4 s, patient: moves}
      rest: &rest {lasts: 6 s}
  multiple tip pinch:
    show: hand
    using: right hand
    phases: {cue: {lasts: 4 s, text: Multiple tip pinch}, multi-tip-pinch: *go, rest: *rest}
  hand close:
    show: hand
    using: right hand
    phases: {cue: {lasts: 4 s, text: Close}, close: *go, rest: *rest}
  hand open:
    show: hand
    using: right hand
    phases: {cue: {lasts: 4 s, text: Open}, open: *go, rest: *rest}
blocks:
  movements:
    opening:
      start: {lasts: 5 s, show: cross}
    trials: {tip pinch: 20, multiple tip pinch: 20, hand close: 20, hand open: 20}
    order: random
    at most in a row: 3
    repeat: 3
    break between: 5 min
