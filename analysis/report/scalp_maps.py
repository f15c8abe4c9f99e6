"""Values over the scalp, and between its electrodes."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from analysis.report.drawing import FAINT, WIDTH, look, new_figure, wrapped
from foundation.channels import SCALP_NAMES, grid_place
from foundation.signals import Floats

Maps = Mapping[str, Mapping[str, Any]]  # by row, then by column
_FEWEST_FOR_A_MAP = 5
_STRONGEST = 0.15  # the share of all links that is drawn
_MARK: dict[str, Any] = {
    "marker": "*",
    "markerfacecolor": "w",
    "markeredgecolor": "k",
    "markersize": 10,
}


def scalp_figure(
    maps: Maps, channels: Sequence[str], label: str, *, signed: bool, marks: Maps | None = None
) -> Figure:
    """Each row has one colour scale. Channels that cannot be placed are drawn as bars."""
    figure, grid = _grid(maps)
    for row, (name, columns) in zip(grid, maps.items(), strict=True):
        known = np.concatenate([values[np.isfinite(values)] for values in columns.values()])
        low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
        limits = (-max(high, -low), max(high, -low)) if signed else (low, high)
        image = None
        for axes, (column, values) in zip(row, columns.items(), strict=True):
            marked = marks[name][column] if marks else np.zeros(len(values), dtype=bool)
            image = _draw_map(axes, values, channels, limits, signed, marked) or image
        if image:
            figure.colorbar(image, ax=list(row), shrink=0.75, aspect=12, label=label, pad=0.02)
        else:
            row[0].set_ylabel(f"{name}\n{label}")
    return figure


def links_figure(maps: Maps, channels: Sequence[str], label: str) -> Figure:
    """From matrices (channels, channels), the strongest links of each row of heads."""
    figure, grid = _grid(maps)
    places = np.array([grid_place(name) for name in channels], dtype=float)
    ends = np.transpose(np.triu_indices(len(channels), 1))
    for row, columns in zip(grid, maps.values(), strict=True):
        sizes = np.nan_to_num([matrix[*ends.T] for matrix in columns.values()])
        least, most = np.quantile(sizes, [1 - _STRONGEST, 1])
        for axes, own in zip(row, sizes, strict=True):
            order = [at for at in np.argsort(own) if own[at] >= least]
            widths = 0.6 + 2.6 * (own[order] - least) / (most - least or 1)
            lines = LineCollection(
                [_arc(*places[ends[at]]) for at in order], linewidths=widths, cmap="viridis_r"
            )
            lines.set(array=own[order], clim=(least, most))
            axes.add_collection(lines)
            for (x, y), name in zip(places, channels, strict=True):
                box = {"boxstyle": "round,pad=0.15", "fc": "w", "ec": FAINT}
                axes.text(x, y, name, size=7, ha="center", va="center", bbox=box)
            low, high = places.min(axis=0) - 0.6, places.max(axis=0) + 0.6
            axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), xticks=[], yticks=[])
            axes.spines[:].set_visible(False)
        figure.colorbar(lines, ax=list(row), shrink=0.75, aspect=12, label=label, pad=0.02)
    return figure


def how_to_read(channels: Sequence[str]) -> str:
    if _make_a_map([name for name in channels if name in SCALP_NAMES]):
        return "The nose points up, and left is left."
    return "Too few electrodes have a known place for a map, so each is a bar."


def _make_a_map(names: Sequence[str]) -> bool:
    places = np.array([grid_place(name) for name in names])
    return len(names) >= _FEWEST_FOR_A_MAP and np.linalg.matrix_rank(places - places[0]) == 2


def are_placed(channels: Sequence[str]) -> bool:
    return all(name in SCALP_NAMES for name in channels)


def _arc(start: Floats, end: Floats) -> Floats:
    """Bent, since straight links along a row of electrodes would hide each other."""
    along = np.linspace(0, 1, 20)[:, None]
    return start + along * (end - start) + 0.5 * along * (1 - along) * (end - start)[::-1] * (-1, 1)


def _grid(maps: Maps) -> tuple[Figure, Any]:
    columns = list(next(iter(maps.values())))
    width = min(WIDTH, 2.1 * len(columns) + 1.6)
    figure = new_figure(len(maps) * min(1.9, (width - 1.3) / len(columns)) + 0.4, width)
    grid = figure.subplots(len(maps), len(columns), squeeze=False)
    for axes, name in zip(grid[0], columns, strict=True):
        axes.set_title(wrapped(name, 16))
    for axes, name in zip(grid[:, 0], maps, strict=True):
        axes.set_ylabel(wrapped(name, 20))
    return figure, grid


def _draw_map(
    axes: Axes, values: Floats, channels: Sequence[str], limits: Any, signed: bool, marked: Any
) -> Any:
    import mne

    known = np.isfinite(values) & np.isin(channels, SCALP_NAMES)
    names = tuple(np.array(channels)[known].tolist())
    if not _make_a_map(names):
        colours = np.where(values < 0, look(0)[0], look(1)[0]) if signed else FAINT
        axes.bar(channels, np.nan_to_num(values), color=colours)
        axes.plot(np.flatnonzero(marked), values[marked] / 2, ls="", **_MARK)
        axes.set_ylim(1.05 * min(limits[0], 0), 1.05 * max(limits[1], 1e-9))
        axes.tick_params(axis="x", rotation=90, labelsize=8)
        return None
    places = np.array([grid_place(name) for name in names])
    return mne.viz.plot_topomap(
        values[known],
        _info(names),
        axes=axes,
        show=False,
        vlim=limits,
        cmap="RdBu_r" if signed else "viridis",
        # Colour only where there were electrodes.
        extrapolate="head" if np.ptp(places, axis=0).min() >= 6 else "local",
        contours=0,
        res=96,
        mask=marked[known],
        mask_params=_MARK,
    )[0]


@cache
def _info(names: tuple[str, ...]) -> Any:
    import mne

    return mne.create_info(list(names), 1.0, "eeg").set_montage("spherical_1005", verbose="error")
