"""Alpha and beta over the scalp: a row for each band, a column for each condition."""

from collections.abc import Mapping, Sequence

import mne
import numpy as np
from matplotlib.figure import Figure

from analysis.band_power import BANDS
from analysis.report.drawing import WIDTH, new_figure
from foundation.signals import Floats

Maps = Mapping[str, Mapping[str, Floats]]  # by condition, then by band


def scalp_figure(maps: Maps, channels: Sequence[str], *, signed: bool) -> Figure:
    """Each row has one colour scale, so that its conditions can be compared."""
    info = mne.create_info(list(channels), 1.0, "eeg")
    info.set_montage("spherical_1005", verbose="error")
    width = min(WIDTH, 2.3 * len(maps) + 1.6)
    figure = new_figure(2 * (width - 1.6) / len(maps) + 0.3, width)
    grid = figure.subplots(len(BANDS), len(maps), squeeze=False)
    for row, (band, (low, high)) in zip(grid, BANDS.items(), strict=True):
        largest = max(float(np.abs(bands[band]).max()) for bands in maps.values())
        for axes, bands in zip(row, maps.values(), strict=True):
            image, _ = mne.viz.plot_topomap(
                bands[band],
                info,
                axes=axes,
                show=False,
                vlim=(-largest if signed else 0, largest),
                cmap="RdBu_r" if signed else "viridis",
                extrapolate="local",  # colour only where there were electrodes
                contours=0,
                res=128,
            )
        row[0].set_ylabel(f"{band.title()}, {low:g}–{high:g} Hz")
        label = "Change (%)" if signed else "Power (µV²)"
        figure.colorbar(image, ax=list(row), shrink=0.8, aspect=14, label=label)
    for axes, condition in zip(grid[0], maps, strict=True):
        axes.set_title(condition)
    return figure
