"""Which electrodes swing together."""

from functools import partial

import numpy as np

from analysis.chapters.chapter import Chapter, tidy
from analysis.chapters.sentences import bands_in_words, differences
from analysis.measures.axes import mean_of_known
from analysis.measures.coherence import FEWEST_EPOCHS
from analysis.recipes.measures import Coherence
from analysis.report.scalp_maps import are_placed, links_figure, scalp_figure
from analysis.statistics.comparisons import Comparer
from analysis.study.study import Study, band_maps, mapped, with_values


def write(study: Study, settings: Coherence) -> Chapter | None:
    chapter, links = Chapter("Coherence"), study.means("coherence.mean_imaginary", channel_axes=2)
    if not (shown := study.shown(settings, with_values(links))):
        chapter.notes.append(f"Too little data: coherence needs {FEWEST_EPOCHS} clean epochs.")
        return chapter if study.conditions else None
    maps = band_maps(links, settings.bands, shown)
    label = "Imaginary coherence"
    if are_placed(study.channels):
        chapter.show(
            partial(links_figure, maps, study.channels, label),
            "The strongest links",
            "The electrodes as on the cap, with the nose up. Each row has one threshold.",
        )
    chapter.show(
        partial(scalp_figure, mapped(maps, mean_of_known), study.channels, label, signed=False),
        "Each electrode's mean link with all others",
        "Noise alone gives values above zero, so compare the conditions with each other.",
    )
    degree = mapped(links, lambda values: mean_of_known(values, 2)[None])
    contrasts = study.contrasts(settings, with_values(links))
    at_sites = study.by_site(degree, settings.bands, "{} coherence of {}")
    tests = (o for o in Comparer(settings.test).each(at_sites, contrasts) if o.unit == "patient")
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
