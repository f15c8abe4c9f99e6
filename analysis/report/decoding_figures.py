"""Accuracy beside chance, ROC curves and confusion matrices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from analysis.report.drawing import FAINT, INK, look, new_figure, wrapped
from analysis.report.plots import panels
from analysis.statistics.outcome import Estimate
from foundation.signals import Floats


@dataclass(frozen=True)
class Bar:
    accuracy: Estimate
    guess: float
    limit: float
    patients: Sequence[float] = ()


def accuracy_figure(bars: Mapping[str, Bar]) -> Figure:
    figure = new_figure(0.36 * len(bars) + 1.2)
    axes = figure.subplots()
    handles = {}
    for place, bar in enumerate(bars.values()):
        found, height = bar.accuracy, (place - 0.36, place + 0.36)
        if len(bar.patients):
            spread = place + np.linspace(-0.22, 0.22, len(bar.patients))
            (handles["a patient"],) = axes.plot(bar.patients, spread, "o", ms=3.5, color=look(5)[0])
        axes.plot((max(found.low, 0), min(found.high, 1)), (place, place), color=look(0)[0], lw=2)
        (handles["accuracy, with its 95% interval"],) = axes.plot(
            found.value, place, "D-", color=look(0)[0]
        )
        (handles["guessing"],) = axes.plot((bar.guess,) * 2, height, color=INK, ls=":")
        (handles["chance limit"],) = axes.plot((bar.limit,) * 2, height, color=look(1)[0], lw=2.2)
    axes.set_yticks(range(len(bars)), [wrapped(name, 52) for name in bars])
    axes.set(xlim=(0, 1.02), ylim=(len(bars) - 0.5, -0.5), xlabel="Balanced accuracy")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="x")
    figure.legend(handles.values(), handles, loc="outside upper right", ncols=4)
    return figure


def roc_figure(curves: Mapping[str, Mapping[str, tuple[Floats, Floats]]]) -> Figure:
    """By contrast, then by decoder: false and true positive rates."""
    figure, grid = panels(len(curves), 2.4, square=True, sharex=True, sharey=True)
    names, handles = list(dict.fromkeys(name for own in curves.values() for name in own)), {}
    for axes, (title, own) in zip(grid, curves.items(), strict=True):
        axes.plot((0, 1), (0, 1), color=FAINT)
        for name, rates in own.items():
            colour, style = look(names.index(name))
            (handles[name],) = axes.plot(*rates, color=colour, ls=style)
        axes.set(title=wrapped(title, 24), aspect="equal")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_ticks((0, 0.5, 1), ("0", "0.5", "1"))
    figure.supxlabel("False positive rate", size=10)
    figure.supylabel("True positive rate", size=10)
    figure.legend(
        handles.values(), handles, loc="outside upper center", ncols=min(2 * len(grid), 6)
    )
    return figure


def confusion_figure(matrices: Mapping[tuple[str, ...], Floats]) -> Figure:
    """By contrast: the share of each true class, in rows, that was taken for each class."""
    figure, grid = panels(len(matrices), 1.1 + 0.55 * max(map(len, matrices)), square=True)
    for axes, (classes, shares) in zip(grid, matrices.items(), strict=True):
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
        for (row, column), share in np.ndenumerate(shares):
            colour = "w" if share > 0.55 else INK
            axes.text(column, row, f"{share:.0%}", ha="center", va="center", color=colour)
        axes.set_xticks(range(len(classes)), [wrapped(name, 9) for name in classes], size=8)
        axes.set_yticks(range(len(classes)), [wrapped(name, 12) for name in classes], size=8)
    figure.supxlabel("Decoded as", size=10)
    figure.supylabel("Truth", size=10)
    return figure
