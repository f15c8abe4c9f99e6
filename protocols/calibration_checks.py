"""A decoder learns whatever tells its classes apart, so nothing may but the patient's effort."""

from collections import Counter

from foundation.settings.schema import Found
from protocols.schema import FEWEST_TRAINING_TRIALS, FITTED_DECODERS, Protocol
from protocols.timeline import Step, compile_timeline
from protocols.trials import ACTIVE

_FEWEST_RESTS = 3
# What the patient feels, sees or hears, and the setting that decides it.
_SENSED = {
    "vibrate": "vibrate", "scene": "show", "movement": "movement", "side": "using",
    "eyes_closed": "eyes", "caption": "text", "speech": "say", "beat": "beat",
    "countdown": "countdown", "window": "during",
}  # fmt: skip
_SENSED_WHEN_SCORED = ("vibrate", "scene", "movement", "eyes_closed")


def calibration_mistakes(protocol: Protocol) -> Found:
    steps = compile_timeline(protocol, 0).possible
    trials: dict[int | None, list[Step]] = {}
    for step in steps:
        if step.measure in ("calibration", "effort"):
            trials.setdefault(step.trial, []).append(step)
    calibration = [trial for trial in trials.values() if trial[0].measure == "calibration"]
    scored = [trial for trial in trials.values() if trial[0].measure == "effort"]
    yield from _enough_trials(protocol, calibration, bool(scored))
    if not calibration:
        return
    for trial in {trial[0].condition: trial for trial in [*calibration, *scored]}.values():
        # A scored trial may have words of its own; its picture and vibration must be the same.
        senses = _SENSED if trial[0].measure == "calibration" else _SENSED_WHEN_SCORED
        yield from _differences(trial, calibration[0], list(senses))


def _enough_trials(protocol: Protocol, calibration: list[list[Step]], scored: bool) -> Found:
    scoring = protocol.scoring
    if scoring.signal == "emg" or not scored:
        return
    counts = Counter(trial[0].patient in ACTIVE for trial in calibration)
    if counts[False] < _FEWEST_RESTS:
        yield (
            ("scoring", "signal"),
            f"scoring from EEG needs {_FEWEST_RESTS} or more trials with 'measure: calibration' in "
            "which the patient rests or watches. Add them before the scored trials.",
        )
    if scoring.decoder in FITTED_DECODERS and counts[True] < FEWEST_TRAINING_TRIALS:
        yield (
            ("scoring", "decoder"),
            f"a decoder needs {FEWEST_TRAINING_TRIALS} or more trials with 'measure: calibration' "
            "in which the patient imagines. Add them, or use 'decoder: default'.",
        )


def _sensed(step: Step, sense: str) -> object:
    """Of a window, only how soon it opens: its length tells a decoder nothing."""
    return step.window[0] if sense == "window" and step.window else getattr(step, sense)


def _differences(trial: list[Step], model: list[Step], senses: list[str]) -> Found:
    where, other = ("conditions", trial[0].condition or "", "phases"), model[0].condition
    if len(trial) != len(model):
        yield (
            where,
            f"this measures {len(trial)} phases and '{other}' {len(model)}. Make them alike.",
        )
        return
    for step, twin in zip(trial, model, strict=True):
        for sense in (sense for sense in senses if _sensed(step, sense) != _sensed(twin, sense)):
            verb = "vibrate" if sense == "vibrate" else "look and sound"
            yield (
                (*where, step.phase, _SENSED[sense]),
                f"this differs from '{other}'. Calibration and scored trials must {verb} alike, or "
                "the EEG tells them apart with no effort from the patient. Give both the same.",
            )
