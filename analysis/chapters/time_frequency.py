"""Maps of the change in power, by time and frequency."""

from functools import partial

import numpy as np

from analysis.chapters.chapter import Chapter, Picture, tidy
from analysis.measures.axes import curve_times
from analysis.measures.time_frequency import CYCLES_A_HERTZ, map_hertz
from analysis.recipes.measures import TimeFrequency
from analysis.recipes.values import describe_span
from analysis.report.plots import images_figure
from analysis.study.study import Study, grand_mean, with_values


def write(study: Study, settings: TimeFrequency) -> Chapter | None:
    change = study.means("time_frequency.mean_change", at_sites=True)
    if not (shown := study.shown(settings, with_values(change))):
        return None
    times, hertz = curve_times(study.recipe), map_hertz(settings)
    means = {name: np.moveaxis(grand_mean(change, name), -1, 0) for name in shown}
    images = {name: dict(zip(study.sites, mean, strict=True)) for name, mean in means.items()}
    picture = Picture(
        partial(images_figure, images, times, hertz),
        "The change in power by time and frequency",
        "Blue is a fall from the baseline, and red a rise. These maps are not tested.",
    )
    axes = {"channel": study.sites, "hertz": hertz.tolist(), "seconds": times.round(3).tolist()}
    return Chapter(
        "Time and frequency",
        pictures=[picture],
        tables={"time_frequency": tidy(study, {"change_percent": {study.scope: means}}, axes)},
        method=f"Time-frequency maps come from Morlet wavelets of {CYCLES_A_HERTZ:g} cycles for "
        f"each hertz, from {describe_span(settings.band, 'Hz')}.",
    )
