"""Strength of each side, and score by trial."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from analysis.report.drawing import FAINT, INK, SIDE_COLOURS, new_figure

_SCORE_COLOURS = {1: "#b9dfd3", 2: "#56b79c", 3: "#00694d"}


def strength_figure(strength: list[dict[str, Any]]) -> Figure:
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


def scores_figure(scored: list[dict[str, Any]], strength: list[dict[str, Any]]) -> Figure:
    figure = new_figure(4.8)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(1, 1.25))
    places = np.arange(1, len(scored) + 1)
    for place, result in zip(places, scored, strict=True):
        if result["valid"]:
            top.bar(place, result["score"], 0.6, color=_SCORE_COLOURS[result["score"]])
        else:
            top.text(place, 0.15, "void", rotation=90, ha="center", va="bottom", color=INK)
    top.set(ylim=(0, 3.2), yticks=(1, 2, 3), ylabel="Points")
    highest = 1.0
    for row, marker in zip(strength, "os", strict=False):
        role = row["role"]
        shares = np.array([r.get(f"{role}_uv", np.nan) for r in scored]) / row["fist_uv"]
        highest = max([highest, *shares[np.isfinite(shares)]])
        label = f"{role.title()} ({row['side']})"
        bottom.plot(places, shares, marker=marker, color=SIDE_COLOURS[role], label=label)
        bottom.axhline(row["rest_uv"] / row["fist_uv"], color=SIDE_COLOURS[role], ls=":", lw=1)
    bottom.set(ylim=(0, 1.08 * highest), xlim=(0.4, len(scored) + 0.6))
    bottom.set(ylabel="Activity, as a share\nof that side's fist", xlabel="Scored trial, in order")
    bottom.yaxis.set_major_formatter(PercentFormatter(1))
    bottom.xaxis.set_major_locator(MaxNLocator(20, integer=True, min_n_ticks=1))
    if strength:
        bottom.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    for axes in (top, bottom):
        axes.grid(axis="y")
    return figure
