"""Entropies and disalignment by band (Li et al. 2021)."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import linalg

from analysis.chapters.chapter import Chapter, tidy
from analysis.chapters.sentences import bands_in_words, differences
from analysis.measures.axes import mean_of_known
from analysis.measures.complexity import channel_pairs
from analysis.recipes.measures import Complexity
from analysis.report.plots import boxes_figure, dots_figure
from analysis.report.scalp_maps import how_to_read, scalp_figure
from analysis.statistics.comparisons import Comparer, Samples
from analysis.statistics.outcome import Outcome
from analysis.study.study import Study, band_maps, grand_mean, mapped, picked, units_of, with_values
from foundation.signals import Floats

_SLOW = 4.0  # Hz
_SHRINKAGE = 1e-4  # an average reference and ICA both leave a covariance short of full rank


def write(study: Study, settings: Complexity) -> Chapter | None:
    found = {
        "sample entropy": study.by_trial("complexity.sample"),
        "permutation entropy": study.by_trial("complexity.permutation"),
        "disalignment": study.by_trial("complexity.disalignment", channel_axes=0),
    }
    present = with_values(found["permutation entropy"])
    if not (shown := study.shown(settings, present)):
        return None
    chapter, contrasts = Chapter("Entropy and coupling"), study.contrasts(settings, present)
    comparer = Comparer(settings.test, settings.if_variances_differ)
    tests: list[Outcome] = []
    for name, samples in (item for item in found.items() if with_values(item[1])):
        overall = mapped(samples, partial(mean_of_known, axis=2))
        by_band = {band: picked(overall, at) for at, band in enumerate(settings.bands)}
        for band, values in by_band.items():
            quantity = f"{band} {name} (nats)"
            tests += comparer.each({quantity: values}, contrasts)
            for names in contrasts if settings.test_pooled and len(study.patients) > 1 else ():
                tests += comparer.pooled(values, names, quantity)
        _add_pictures(chapter, study, settings, name, mapped(samples, mean_of_known), shown)
        boxes = {band: units_of(values, shown) for band, values in by_band.items()}
        draw = partial(boxes_figure, boxes, f"Mean {name} (nats)", len(boxes))
        chapter.show(draw, f"The spread of {name}", f"Each dot is a {study.unit}.")
    chapter.findings += differences(study, chapter.test("Between conditions", tests), "Entropy")
    if study.recipe.clean.movement and min(settings.bands.values())[0] < _SLOW:
        chapter.notes.append(
            f"Do not interpret what lies below {_SLOW:g} Hz: cleaning for movement also takes slow "
            "brain activity away."
        )
    if not with_values(found["disalignment"]):
        chapter.notes.append("Disalignment was not measured: name usable channels under 'pairs'.")
    _add_patterns(chapter, study, settings)
    chapter.method = _method(settings)
    return chapter


def _add_pictures(
    chapter: Chapter,
    study: Study,
    settings: Complexity,
    name: str,
    means: Samples,
    shown: Sequence[str],
) -> None:
    maps = band_maps(means, settings.bands, shown)
    if name == "disalignment":
        places = {"pair": ["–".join(pair) for pair in channel_pairs(study.recipe, settings)]}
        draw = partial(dots_figure, maps, places["pair"], "Disalignment (nats)")
        chapter.show(draw, "Disalignment of each pair", "The lower, the more closely coupled.")
    else:
        places = {"channel": study.channels}
        draw = partial(scalp_figure, maps, study.channels, "Nats", signed=False)
        caption = f"The higher, the less regular the EEG. {how_to_read(study.channels)}"
        chapter.show(draw, f"{name.capitalize()} over the head", caption)
    axes = {"band": list(settings.bands), **places}
    chapter.tables[name.replace(" ", "_")] = tidy(study, {"nats": means}, axes)


def _add_patterns(chapter: Chapter, study: Study, settings: Complexity) -> None:
    covariances = study.means("complexity.mean_covariance", channel_axes=2)
    if not settings.patterns or not set(settings.patterns) <= with_values(covariances):
        return
    first, second = (np.nan_to_num(grand_mean(covariances, name)) for name in settings.patterns)
    patterns = [_spatial_patterns(*pair) for pair in zip(first, second, strict=True)]
    maps = {
        f"more in '{name}'": {band: p[at] for band, p in zip(settings.bands, patterns, strict=True)}
        for at, name in enumerate(settings.patterns)
    }
    chapter.show(
        partial(scalp_figure, maps, study.channels, "Weight", signed=True),
        "Common spatial patterns",
        "The source that is strongest in each condition beside the other. Such a source is "
        "found even in noise, so these maps are no evidence of a difference.",
    )


def _spatial_patterns(first: Floats, second: Floats) -> Floats:
    both = first + second + _SHRINKAGE * np.eye(len(first))
    filters = linalg.eigh(first - second, both)[1]
    patterns = (both @ filters[:, [-1, 0]]).T
    return patterns / np.take_along_axis(patterns, np.abs(patterns).argmax(1)[:, None], 1)


def _method(settings: Complexity) -> str:
    return (
        f"In {bands_in_words(settings.bands)}, each epoch gave its sample entropy (m = "
        f"{settings.sample_order}, r = {settings.sample_tolerance:g} SD), its permutation entropy "
        f"(order {settings.permutation_order}, delay {settings.permutation_delay}) and the "
        "permutation disalignment index of channel pairs (α = 2; the formula is recalled from "
        "Mammone et al. 2017, and not checked against it). Conditions are compared by their mean "
        "over channels."
    ) + settings.test_pooled * (
        " One-way tests of all patients' trials together are given after the paper; they treat one "
        "person's trials as independent, so their p-values cannot be trusted."
    )
