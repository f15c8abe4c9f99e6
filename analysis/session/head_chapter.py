"""The report's section on the head, for a session in a headset."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.chapters.chapter import Chapter, Listing
from analysis.report.drawing import INK, SIDE_COLOURS, new_figure
from analysis.session.head import IN_VIEW, STILL_CM, STILL_DEGREES, HeadInTrial, head_in_trials
from foundation.channels import Side
from foundation.events import Event
from foundation.wording import counted, listed

_ASIDE = 10.0  # degrees
_MOST_NAMED = 6  # trials in a sentence
_PANELS = (
    ("limb_degrees", "From the limb (°)", IN_VIEW),
    ("turned_degrees", "Turned (°)", STILL_DEGREES),
    ("shifted_cm", "Shifted (cm)", STILL_CM),
)


def write(events: Sequence[Event], affected: Side) -> Chapter | None:
    if not (trials := head_in_trials(events)):
        return None
    efforts = [trial for trial in trials if trial.task == "effort"]
    told, noun = (efforts, "effort") if efforts else (trials, "watching trial")
    chapter = Chapter("The head")
    chapter.findings = [*_of_looking(told, noun), *_of_moving(told, noun), *_aside(told, affected)]
    chapter.show(
        partial(_figure, trials),
        "The head in each trial",
        "How far from the virtual limb the head pointed, and how far it turned and shifted. Above "
        "a dashed line, the limb counts as out of view, or the head as moved. Hollow marks are "
        "watching trials.",
    )
    chapter.listings = [Listing("The head, trial by trial", [*map(_cells, trials)], folded=True)]
    chapter.tables = {"head": [asdict(trial) for trial in trials]}
    chapter.method = (
        "The head's pose is the one that the headset predicted for the frame, kept up to ten "
        f"times a second while it was tracked. The limb is in view within {IN_VIEW:g}° of where "
        "the head points, which a head held straight fulfils. The head moved if it came more than "
        f"{STILL_DEGREES:g}° or {STILL_CM:g} cm from its first pose in the trial's efforts. These "
        "limits are ours, and have not been validated."
    )
    return chapter


def _of_looking(trials: list[HeadInTrial], noun: str) -> Iterator[str]:
    if shares := [(t, t.limb_in_view) for t in trials if t.limb_in_view is not None]:
        away = [trial for trial, share in shares if share < 0.5]
        mostly = f" It was mostly out of view in {_named(away)}." if away else ""
        yield (
            f"The patient faced the virtual limb for {np.mean([s for _, s in shares]):.0%} of the "
            f"time in {counted(len(shares), noun)}.{mostly} This is the head's direction and not "
            "the gaze, since the eyes are not tracked."
        )


def _of_moving(trials: list[HeadInTrial], noun: str) -> Iterator[str]:
    measured = [trial for trial in trials if trial.turned_degrees is not None]
    if moved := [trial for trial in measured if trial.moved]:
        turned = max(trial.turned_degrees or 0 for trial in moved)
        shifted = max(trial.shifted_cm or 0 for trial in moved)
        yield (
            f"The head moved during {len(moved)} of {counted(len(measured), noun)} "
            f"({_named(moved)}), by up to {turned:.0f}° and {shifted:.0f} cm. That can disturb "
            "the EEG."
        )
    elif measured:
        yield f"The head kept still during {len(measured)} of {counted(len(measured), noun)}."


def _aside(trials: list[HeadInTrial], affected: Side) -> Iterator[str]:
    left = float(np.median([trial.left_degrees for trial in trials]))
    if abs(left) > _ASIDE:
        side = "left" if left > 0 else "right"
        yield (
            f"The head was usually turned {abs(left):.0f}° to the {side}, "
            f"{'towards' if side == affected else 'away from'} the affected side. If the patient "
            "had only settled differently, press Recentre next time."
        )


def _named(trials: list[HeadInTrial]) -> str:
    numbers: list[object] = [trial.trial for trial in trials]
    if len(numbers) > _MOST_NAMED:
        numbers[_MOST_NAMED - 1 :] = [f"{len(numbers) - _MOST_NAMED + 1} more"]
    return f"trial{'s' * (len(numbers) > 1)} {listed(numbers)}"


def _cells(trial: HeadInTrial) -> dict[str, str]:
    def shown(value: float | None, pattern: str) -> str:
        return "–" if value is None else format(value, pattern)

    return {
        "Trial": str(trial.trial),
        "Condition": trial.condition,
        "Task": trial.task,
        "Limb in view": shown(trial.limb_in_view, ".0%"),
        **{title: shown(getattr(trial, key), ".1f") for key, title, _ in _PANELS},
    }


def _figure(trials: list[HeadInTrial]) -> Figure:
    figure = new_figure(2.1)
    for axes, (key, title, limit) in zip(figure.subplots(1, 3, sharex=True), _PANELS, strict=True):
        known = [trial for trial in trials if getattr(trial, key) is not None]
        values = [getattr(trial, key) for trial in known]
        edges = [SIDE_COLOURS["affected"] if value > limit else INK for value in values]
        faces = [e if t.task == "effort" else "white" for t, e in zip(known, edges, strict=True)]
        axes.scatter([t.trial for t in known], values, 22, faces, edgecolors=edges, clip_on=False)
        axes.axhline(limit, color=INK, ls="--", lw=1)
        axes.set(title=title, xlabel="Trial", ylim=(0, 1.25 * max([limit, *values])))
        axes.set_xlim(min(t.trial for t in trials) - 0.6, max(t.trial for t in trials) + 0.6)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    return figure
