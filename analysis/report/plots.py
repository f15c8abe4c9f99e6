"""Curves, boxes and images, in grids of panels."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from analysis.report.drawing import FAINT, INK, WIDTH, look, new_figure, wrapped
from foundation.signals import Floats

_MOST_ACROSS = 4


@dataclass(frozen=True)
class Curve:
    x: Floats
    y: Floats
    low: Floats | None = None
    high: Floats | None = None


def panels(
    count: int, height: float, across: int = _MOST_ACROSS, *, square: bool = False, **shared: Any
) -> tuple[Figure, list[Any]]:
    rows = math.ceil(count / across)
    across = math.ceil(count / rows)
    width = height * across + 0.9 if square else 3.3 * across + 2.2
    figure = new_figure(rows * height + 0.5, min(WIDTH, width))
    grid = list(figure.subplots(rows, across, squeeze=False, **shared).flat)
    for axes in grid[count:]:
        axes.remove()
    return figure, grid[:count]


def curves_figure(
    curves: Mapping[str, Mapping[str, Curve]],
    labels: tuple[str, str],
    *,
    across: int = _MOST_ACROSS,
    zero: bool = False,
    shaded: Sequence[tuple[float, float]] = (),
    log: bool = False,
    whole_numbers: bool = False,
) -> Figure:
    """By panel, then by line. `zero` draws both axes through the origin."""
    figure, grid = panels(
        len(curves), 2.2, across, sharex=True, sharey="row" if zero or log else False
    )
    names = list(dict.fromkeys(name for lines in curves.values() for name in lines))
    handles = {}
    for axes, (title, lines) in zip(grid, curves.items(), strict=True):
        for span in shaded:
            axes.axvspan(*span, color="#eef1f5", lw=0)
        for name, curve in lines.items():
            colour, style = look(names.index(name))
            marker = "o" if whole_numbers else ""
            (handles[name],) = axes.plot(
                curve.x, curve.y, color=colour, ls=style, marker=marker, ms=4
            )
            if curve.low is not None:
                axes.fill_between(curve.x, curve.low, curve.high, color=colour, alpha=0.14, lw=0)
        if zero:
            axes.axhline(0, color=INK, lw=0.6)
            axes.axvline(0, color=INK, lw=0.6)
        axes.set(title=title, yscale="log" if log else "linear")
        if log:
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_minor_formatter(NullFormatter())
        if whole_numbers:
            axes.xaxis.get_major_locator().set_params(integer=True)
        else:
            axes.margins(x=0)
    figure.supxlabel(labels[0], size=10)
    figure.supylabel(labels[1], size=10)
    figure.legend(handles.values(), names, loc="outside upper center", ncols=min(len(names), 5))
    return figure


def boxes_figure(boxes: Mapping[str, Mapping[str, Floats]], label: str, across: int = 3) -> Figure:
    """By panel, then by condition; every value is a dot."""
    most = max(map(len, boxes.values()))
    figure, grid = panels(len(boxes), 0.42 * most + 0.8, across, sharey=True)
    for axes, (title, groups) in zip(grid, boxes.items(), strict=True):
        for place, values in enumerate(groups.values()):
            known = values[np.isfinite(values)]
            if len(known) >= 4:
                axes.boxplot(
                    known, positions=[place], widths=0.62, orientation="horizontal",
                    showfliers=False, manage_ticks=False, medianprops={"color": INK, "lw": 2},
                    boxprops={"color": INK}, whiskerprops={"color": FAINT},
                    capprops={"color": FAINT},
                )  # fmt: skip
            spread = np.random.default_rng(0).uniform(-0.2, 0.2, len(known))
            axes.plot(known, place + spread, "o", ms=4, alpha=0.65, mew=0, color=look(place)[0])
        axes.set_yticks(range(len(groups)), [wrapped(name, 24) for name in groups])
        axes.set(title=title, ylim=(len(groups) - 0.5, -0.5))
        axes.locator_params(axis="x", nbins=4)
        axes.grid(axis="x")
    figure.supxlabel(label, size=10)
    return figure


def dots_figure(
    dots: Mapping[str, Mapping[str, Floats]], names: Sequence[str], label: str
) -> Figure:
    """By panel, then by condition: a value for each of `names`."""
    figure, grid = panels(len(dots), 0.24 * len(names) + 0.8, sharey=True)
    for axes, (title, own) in zip(grid, dots.items(), strict=True):
        marks = [
            axes.plot(values, names, "osD^vPX"[at % 7], ms=4.5, alpha=0.8, color=look(at)[0])[0]
            for at, values in enumerate(own.values())
        ]
        axes.set(title=title, ylim=(len(names) - 0.5, -0.5))
        axes.locator_params(axis="x", nbins=3)
        axes.grid(axis="y")
    figure.supxlabel(label, size=10)
    figure.legend(marks, own, loc="outside upper center", ncols=min(len(own), 4))
    return figure


def images_figure(
    images: Mapping[str, Mapping[str, Floats]], times: Floats, hertz: Floats
) -> Figure:
    """By row, then by column: (frequencies, times) in percent."""
    across = len(next(iter(images.values())))
    figure, grid = panels(len(images) * across, 1.6, across, sharex=True, sharey=True)
    cells = [(row, column, image) for row, own in images.items() for column, image in own.items()]
    for place, (axes, (row, column, image)) in enumerate(zip(grid, cells, strict=True)):
        mesh = axes.pcolormesh(times, hertz, image, cmap="RdBu_r", vmin=-100, vmax=100)
        axes.axvline(0, color=INK, lw=0.6)
        axes.set(
            title=column * (place < across),
            ylabel=f"{wrapped(row, 16)}\n(Hz)" * (place % across == 0),
        )
    figure.colorbar(mesh, ax=grid, label="Change (%)", extend="max", shrink=0.8, pad=0.02)
    figure.supxlabel("Seconds from the task's start", size=10)
    return figure


def bars_figure(bars: Mapping[str, Mapping[str, float]], label: str) -> Figure:
    """By panel, then by name."""
    figure, grid = panels(len(bars), 0.3 * max(map(len, bars.values())) + 0.7, 3, sharex=True)
    for axes, (title, values) in zip(grid, bars.items(), strict=True):
        drawn = axes.barh(
            [wrapped(n, 22) for n in values], list(values.values()), 0.65, color=look(0)[0]
        )
        axes.bar_label(drawn, padding=3)
        axes.invert_yaxis()
        axes.margins(x=0.15)
        axes.xaxis.get_major_locator().set_params(integer=True)
        axes.set_title(wrapped(title, 30))
    figure.supxlabel(label, size=10)
    return figure


def traces_figure(before: Floats, after: Floats, channels: Sequence[str], sfreq: float) -> Figure:
    """(channels, times) in µV."""
    figure = new_figure(0.36 * len(channels) + 1.1)
    axes = figure.subplots()
    step = 10 * math.ceil(np.percentile(np.ptp(before, axis=1), 70) / 10 + 1e-9)
    times, levels = np.arange(before.shape[1]) / sfreq, -step * np.arange(len(channels))
    lines = [
        axes.plot(times, values.T + levels, color=colour, lw=0.7)[0]
        for values, colour in ((before, look(1)[0]), (after, INK))
    ]
    axes.set_yticks(levels, channels)
    axes.set(xlabel=f"Seconds; the channels lie {step} µV apart", xmargin=0, ymargin=0.02)
    figure.legend(lines, ["before", "after"], loc="outside upper center", ncols=2)
    return figure
