"""Which electrodes swing together."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.chapters.chapter import Chapter, Picture, tidy
from analysis.chapters.sentences import bands_in_words, differences
from analysis.measures.axes import mean_of_known
from analysis.measures.coherence import FEWEST_EPOCHS
from analysis.report.scalp_maps import are_placed, links_figure, scalp_figure
from analysis.statistics.comparisons import Comparer
from analysis.study.study import Study, grand_mean, mapped, picked, with_values


def write(study: Study) -> Chapter | None:
    settings = study.recipe.measures.coherence
    assert settings
    chapter, links = Chapter("Coherence"), study.means("coherence.mean_imaginary", channel_axes=2)
    if not (shown := study.shown(settings, with_values(links))):
        chapter.notes.append(f"Too little data: coherence needs {FEWEST_EPOCHS} clean epochs.")
        return chapter if study.conditions else None
    means = {name: grand_mean(links, name) for name in shown}
    maps = {band: {n: m[at] for n, m in means.items()} for at, band in enumerate(settings.bands)}
    label = "Imaginary coherence"
    if are_placed(study.channels):
        chapter.pictures.append(
            Picture(
                partial(links_figure, maps, study.channels, label),
                "The strongest links",
                "The electrodes as on the cap, with the nose up. Each row has one threshold.",
            )
        )
    chapter.pictures.append(
        Picture(
            partial(scalp_figure, mapped(maps, mean_of_known), study.channels, label, signed=False),
            "Each electrode's mean link with all others",
            "Noise alone gives values above zero, so compare the conditions with each other.",
        )
    )
    degree = mapped(links, lambda values: mean_of_known(values, 2)[None])
    contrasts = study.contrasts(settings, with_values(links))
    tests = (
        replace(outcome, quantity=f"{band} coherence of {site}")
        for at, band in enumerate(settings.bands)
        for site in study.sites
        for outcome in Comparer(settings.test).each(
            picked(degree, at, study.channels.index(site)), contrasts, ""
        )
        if outcome.unit == "patient"
    )
    chapter.findings += differences(study, chapter.test("Between conditions", tests), "Coherence")
    if len(study.patients) == 1:
        chapter.notes.append(
            "Coherence is one value for all trials, so a test needs several patients."
        )
    axes = {"band": list(settings.bands), "channel": study.channels, "other": study.channels}
    rows = tidy(study, {"imaginary_coherence": links}, axes)
    chapter.tables["coherence"] = (row for row in rows if np.isfinite(row["imaginary_coherence"]))
    chapter.method = (
        "Imaginary coherence (Nolte et al. 2004) is the size of the mean over "
        f"{bands_in_words(settings.bands)}, from equally many Hann-windowed epochs of each kind."
    )
    return chapter
