"""The job that measures one sitting."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from importlib import import_module
from typing import Any

from analysis.recipes.schema import Recipe
from analysis.study.parts import Arrays, Result
from analysis.study.reading import Reading, read_trials
from analysis.study.sittings import Hints, Sitting
from analysis.trials.cues import Cue, mirrored_cue
from analysis.trials.cutting import Trial, Trials, drawn
from analysis.trials.preparation import FEWEST_FOR_AVERAGE
from foundation.channels import mirrored_channel
from foundation.errors import UserError
from foundation.wording import listed

NOT_DRAWN = "not drawn"
_WITHOUT_EEG = ("effort", "questions")  # these read the session's own results
_RESULT_KEYS = ("attempt", "valid", "score", "affected_uv", "healthy_uv", "emg_onset")


def measure_sitting(sitting: Sitting, recipe: Recipe, hints: Hints, mirrored: bool) -> Result:
    readings: list[Reading] = []
    left_out = []
    for path in sitting.paths:
        rate = next((reading.sfreq for reading in readings if reading.sfreq), 0.0)
        try:
            readings.append(read_trials(path, sitting, recipe, hints, rate))
        except UserError as error:
            left_out.append({"path": str(path), "reason": str(error)})
        except Exception as error:  # a damaged file can trip anything, and the study must go on
            reason = f"It could not be analysed ({type(error).__name__}: {error})."
            left_out.append({"path": str(path), "reason": reason})
    trials = _joined(readings, recipe)
    rows = list(_rows(readings, trials.kept, mirrored))
    if mirrored:
        kept = [replace(trial, cue=mirrored_cue(trial.cue)) for trial in trials.kept]
        trials = Trials([*map(mirrored_channel, trials.channels)], trials.sfreq, kept)
    arrays: Arrays = {}
    for name, settings in recipe.measures.chosen().items() if trials.kept else ():
        if name not in _WITHOUT_EEG:
            found = import_module(f"analysis.measures.{name}").measure(trials, recipe, settings)
            arrays |= {f"{name}.{key}": values for key, values in found.items()}
    cleaned = next((reading for reading in readings if reading.cleaning), Reading(""))
    arrays |= {f"cleaning.{key}": values for key, values in cleaned.cleaning.items()}
    details = sitting.details()
    return {
        "label": sitting.label,
        "patient": sitting.patient,
        "affected": sitting.affected,
        "origin": sitting.origin,
        "mirrored": mirrored,
        "started": details.get("started", ""),
        "answers": details.get("answers", {}),
        "questions": details.get("protocol", {}).get("questions", {}),
        "channels": trials.channels,
        "cleaned_channels": cleaned.channels,
        "sfreq": trials.sfreq,
        "conditions": trials.conditions,
        "trials": rows,
        "recordings": [_described(reading) for reading in readings],
        "left_out": left_out,
    }, arrays


def _joined(readings: Sequence[Reading], recipe: Recipe) -> Trials:
    """On the channels that were usable in every file."""
    used = [reading for reading in readings if reading.kept]
    channels = [n for n in used[0].channels if all(n in r.channels for r in used)] if used else []
    for reading in used:
        if not channels:
            why = "its files share no usable channel"
            reading.rejected += [replace(trial.cue, void=why) for trial in reading.kept]
            reading.kept = []
        elif reading.channels != channels:
            if lost := [name for name in reading.channels if name not in channels]:
                reading.notes.append(f"Left out, as another file lacks them: {listed(lost)}.")
            rows = [reading.channels.index(name) for name in channels]
            reading.kept = [replace(trial, volts=trial.volts[rows]) for trial in reading.kept]
            if recipe.reference == "average" and len(channels) >= FEWEST_FOR_AVERAGE:
                for trial in reading.kept:
                    trial.volts[:] -= trial.volts.mean(axis=0)
    kept = drawn([trial for reading in used for trial in reading.kept], recipe)
    return Trials(channels, used[0].sfreq if used else 0.0, kept)


def _rows(
    readings: Sequence[Reading], kept: Sequence[Trial], mirrored: bool
) -> Iterator[dict[str, Any]]:
    """Every trial in its order. `row` is a kept one's place in the arrays."""
    places = {id(trial): row for row, trial in enumerate(kept)}
    for reading in readings:
        found: list[tuple[Cue, dict[str, Any]]] = [
            (cue, {"row": None, "reason": cue.void}) for cue in reading.rejected
        ]
        for trial in reading.kept:
            row = places.get(id(trial))
            counts = {"epochs": len(trial.epochs), "rejected_epochs": trial.rejected_epochs}
            found.append((trial.cue, {"row": row, "reason": NOT_DRAWN * (row is None), **counts}))
        for cue, fate in sorted(found, key=lambda pair: pair[0].time):
            aligned = mirrored_cue(cue) if mirrored else cue
            yield {
                "file": reading.name,
                "trial": cue.trial,
                "condition": aligned.condition,
                "side": aligned.side,
                **fate,
                **{key: cue.result[key] for key in _RESULT_KEYS if key in cue.result},
            }


def _described(reading: Reading) -> dict[str, Any]:
    return {
        "file": reading.name,
        "seconds": reading.seconds,
        "notes": reading.notes,
        "advice": reading.advice,
        "lacking_events": reading.lacking_events,
        "overlapping": reading.overlapping,
        "channels": len(reading.channels) if reading.kept else 0,
        "quality": [asdict(quality) for quality in reading.quality],
        "streams": [asdict(stream) for stream in reading.streams],
    }
