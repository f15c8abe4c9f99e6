"""A session's own pictures: each side's strength, effort beside doing nothing, and scores."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, PercentFormatter

from analysis.chapters.chapter import Picture
from analysis.report.drawing import FAINT, INK, SIDE_COLOURS, new_figure
from analysis.session.findings import Findings
from bci.scoring.evidence import Rate
from foundation.events import Result

_MOST_TICKS = 24
_SCORE_COLOURS = {1: "#b9dfd3", 2: "#56b79c", 3: "#00694d"}
_IDLE_COLOUR = "#6b7686"


def rates_picture(found: Findings) -> Picture | None:
    if not (found.evidence and found.evidence.idle):
        return None
    idle = "the pause before each trial" if found.evidence.signal == "emg" else "just watching"
    return Picture(
        partial(_rates_figure, found.evidence.effort, found.evidence.idle),
        "Effort beside doing nothing",
        f"Doing nothing is {idle}, judged as the scored trials were. Bars are 95% intervals. The "
        "verdict compares the efforts themselves, so it can be clear where the bars overlap.",
    )


def scores_picture(found: Findings) -> Picture | None:
    if not found.scored:
        return None
    sides = " At the bottom, how hard each side worked; the dotted lines are its resting level."
    limb = ""
    if found.evidence and found.evidence.motion:
        limb = " Below that, how much of the movement the effort drove."
    return Picture(
        partial(_scores_figure, found),
        "Score by trial",
        f"The points, and the effort that earned them.{limb}" + sides * bool(found.strength),
    )


def strength_picture(found: Findings) -> Picture | None:
    if not found.strength:
        return None
    stored = found.details.get("stored_assessment")
    return Picture(
        partial(_strength_figure, found.strength),
        "Strength of each side",
        f"From the assessment{' of ' + stored['date'] if stored else ''}. Microvolts also depend "
        "on where the electrodes sit, so compare days with care.",
    )


def _strength_figure(strength: list[dict[str, Any]]) -> Figure:
    figure = new_figure(1.9)
    axes = figure.subplots()
    for place, row in enumerate(strength):
        for shift, state, colour in (
            (-0.2, "fist", SIDE_COLOURS[row["role"]]),
            (0.2, "rest", FAINT),
        ):
            value = row[f"{state}_uv"]
            bars = axes.barh(place + shift, value, 0.36, color=colour)
            axes.bar_label(bars, [f"{state} {value:.1f} µV"], padding=5)
    axes.set_yticks(range(len(strength)), [f"{r['role'].title()} ({r['side']})" for r in strength])
    axes.invert_yaxis()
    axes.margins(x=0.16)
    axes.set_xlabel("Muscle activity (µV RMS)")
    return figure


def _rates_figure(effort: Rate, idle: Rate) -> Figure:
    figure = new_figure(1.35)
    axes = figure.subplots()
    for place, rate, colour in ((1, effort, _SCORE_COLOURS[3]), (0, idle, _IDLE_COLOUR)):
        axes.barh(place, rate.high - rate.low, 0.42, rate.low, color=colour, alpha=0.3)
        axes.plot(rate.share, place, "o", color=colour, markersize=11, clip_on=False, zorder=3)
        axes.text(1.025, place, f"{rate.successes} of {rate.trials}", va="center")
    axes.set_yticks((1, 0), ("Effort", "Doing nothing"))
    axes.set(xlim=(0, 1), ylim=(-0.5, 1.5), xlabel="Succeeded")
    axes.tick_params(axis="y", length=0, pad=10)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="x")
    return figure


def _scores_figure(found: Findings) -> Figure:
    scored, strength = found.scored, found.strength
    driven = any(result.moved is not None for result in scored)
    heights = (0.7, 1.2, *[0.7] * driven, *[1.1] * bool(strength))
    figure = new_figure(1.9 * sum(heights) + 0.4)
    panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    _draw_points(panels[0], scored)
    _draw_idling(panels[1], found.results)
    _draw_effort(panels[1], scored)
    if driven:
        _draw_movement(panels[2], scored)
    if strength:
        _draw_sides(panels[-1], scored, strength)
    for axes in (panels[1], panels[-1]) if strength else (panels[1],):
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0)
    for axes in panels:
        axes.grid(axis="y")
    panels[-1].set(xlim=(0.4, len(scored) + 0.6), xlabel="Trial")
    shown = range(0, len(scored), math.ceil(len(scored) / _MOST_TICKS))
    panels[-1].set_xticks([at + 1 for at in shown], [scored[at].trial for at in shown])
    return figure


def _column(scored: list[Result], key: str) -> tuple[Any, Any]:
    return np.arange(1, len(scored) + 1), np.array([getattr(r, key) for r in scored], dtype=float)


def _draw_points(axes: Axes, scored: list[Result]) -> None:
    for place, result in enumerate(scored, 1):
        if result.score:
            axes.bar(place, result.score, 0.6, color=_SCORE_COLOURS[result.score])
        else:
            axes.text(place, 0.15, "void", rotation=90, ha="center", va="bottom", color=INK)
    axes.set(ylim=(0, 3.2), yticks=(1, 2, 3), ylabel="Points")


def _draw_effort(axes: Axes, scored: list[Result]) -> None:
    axes.plot(*_column(scored, "effort"), "o", color=INK, label="Effort", zorder=3)
    for points, key, style in ((2, "two_points_from", "-"), (3, "three_points_from", "--")):
        places, values = _column(scored, key)
        edges = np.append(places, len(places) + 1) - 0.5
        colour, label = _SCORE_COLOURS[points], f"{points} points from"
        axes.stairs(values, edges, baseline=None, label=label, color=colour, ls=style, lw=1.6)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    low, high = axes.get_ylim()
    axes.set(ylabel="Effort", ylim=(min(low, 0), max(high, 1)))


def _draw_idling(axes: Axes, results: Sequence[Result]) -> None:
    """A pause stands at its own trial, and a watching trial between two."""
    marks, place = [], 0
    for result in results:
        place += result.measure == "effort"
        if result.valid and result.idle_effort is not None:
            marks.append((place + 0.5 * (not result.score), result.idle_effort))
    if marks:
        axes.plot(*np.transpose(marks), "D", color=_IDLE_COLOUR, mfc="white", label="Doing nothing")


def _draw_movement(axes: Axes, scored: list[Result]) -> None:
    axes.bar(*_column(scored, "moved"), 0.6, color=SIDE_COLOURS["affected"], alpha=0.7)
    axes.set(ylim=(0, 1.05), yticks=(0, 0.5, 1), ylabel="Limb moved")
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _draw_sides(axes: Axes, scored: list[Result], strength: list[dict[str, Any]]) -> None:
    for row, marker in zip(strength, "os", strict=True):
        role, colour = row["role"], SIDE_COLOURS[row["role"]]
        label = f"{role.title()} ({row['side']})"
        axes.plot(*_column(scored, f"{role}_uv"), marker=marker, color=colour, label=label)
        axes.axhline(row["rest_uv"], color=colour, ls=":", lw=1)
    # A weak side would lie flat on the axis beside the healthy one.
    axes.set(yscale="log", ylabel="Muscle activity\n(µV RMS)")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
