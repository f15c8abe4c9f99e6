"""How the motor rhythms changed from the baseline."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from analysis.chapters import erd_minimum, laterality
from analysis.chapters.chapter import Chapter, Picture, tidy
from analysis.chapters.sentences import bands_in_words, clear_ones, differences, nothing_clear
from analysis.measures.axes import curve_times, mean_of_known, standard_error
from analysis.recipes.measures import Erd
from analysis.recipes.values import describe_span
from analysis.report.plots import Curve, boxes_figure, curves_figure
from analysis.report.scalp_maps import how_to_read, scalp_figure
from analysis.statistics.comparisons import Comparer, Samples
from analysis.statistics.outcome import Outcome
from analysis.study.study import (
    Study,
    band_maps,
    grand_mean,
    mapped,
    stacked,
    units_of,
    with_values,
)
from foundation.channels import grid_place, mirrored_channel
from foundation.wording import counted, listed

_MOST_TOLD = 4
_MOTOR_SITE = re.compile(r"(FC|C|CP)[1-6z]")
_MOTOR_BAND = (7.0, 35.0)  # Hz; mu and beta


def write(study: Study, settings: Erd) -> Chapter | None:
    baseline = study.recipe.trials.baseline
    assert baseline
    percent = study.by_trial("erd.percent")
    if not (shown := study.shown(settings, with_values(percent))):
        return None
    chapter, comparer = Chapter("Motor rhythms"), Comparer(settings.test)
    quantities = study.by_site(percent, settings.bands, "{} power at {} (% change)")
    changes = chapter.test("Change from the baseline", comparer.from_zero(quantities, shown))
    chapter.findings += _changes(study, settings, changes)
    contrasts = study.contrasts(settings, with_values(percent))
    between = chapter.test("Between conditions", comparer.each(quantities, contrasts))
    chapter.findings += differences(study, between, "The motor rhythms")
    means, courses = mapped(percent, mean_of_known), study.means("erd.mean_course")
    chapter.pictures.append(_maps(study, settings, percent, shown, changes))
    chapter.pictures.append(_courses(study, settings, courses, shown))
    at_sites = study.by_site(percent, settings.bands, "{} power at {}")
    boxes = {quantity: units_of(values, shown) for quantity, values in at_sites.items()}
    chapter.show(
        partial(boxes_figure, boxes, "Change in power (%)", len(study.sites)),
        "The spread of the change in power",
        f"Each dot is a {study.unit}. A box holds the middle half, and its line is the median."
        + " A trial whose own baseline was high can lie below −100%." * (study.unit == "trial"),
    )
    axes = {"band": list(settings.bands), "channel": study.channels}
    chapter.tables["erd"] = tidy(study, {"change_percent": means}, axes)
    chapter.method = (
        f"ERD is 100·(P − B)/B, where P is the mean over trials of the task's power and B that of "
        f"the baseline ({describe_span(baseline, 's')}), after zero-phase filtering into "
        f"{bands_in_words(settings.bands)}; so a fall is negative. Within a patient, a trial's "
        "value is this ratio plus the trial's linearised pull on it. Time courses were smoothed "
        f"over {settings.smoothing:g} s."
    )
    if settings.laterality:
        laterality.add(chapter, study, settings, percent, shown)
    if settings.relative_to in with_values(percent):
        _add_relative_power(chapter, study, settings, shown)
    if settings.minimum:
        erd_minimum.add(chapter, study, settings, courses)
    return chapter


def _changes(study: Study, settings: Erd, changes: Sequence[Outcome]) -> list[str]:
    """The clearest change in each condition, falls first."""
    told: dict[str, str] = {}
    clear = [(outcome, o) for outcome in clear_ones(study, changes) if (o := outcome.difference)]
    for outcome, size in sorted(clear, key=lambda pair: pair[1].value > 0):
        fell, quantity = size.value < 0, outcome.quantity.removesuffix(" (% change)")
        low, high = (-size.high, min(-size.low, 100)) if fell else (size.low, size.high)
        meaning = " A fall is the usual sign of an active motor cortex." * (
            fell and not told and _is_motor(settings, quantity)
        )
        told.setdefault(
            outcome.comparison,
            f"During '{outcome.comparison}', {quantity}{_hemisphere(study, quantity)} "
            f"{'fell' if fell else 'rose'} by {abs(size.value):.0f}% "
            f"(95% interval {low:.0f} to {high:.0f}%).{meaning}",
        )
    return [*told.values()][:_MOST_TOLD] or nothing_clear(
        study, changes, "The motor rhythms showed no change"
    )


def _hemisphere(study: Study, quantity: str) -> str:
    """A fall over the healthy one must not pass for the affected one's recovery."""
    site = quantity.rpartition(" at ")[2]
    sides = {"right" if p.facts["mirrored"] else p.facts["affected"] for p in study.parts}
    if len(sides) > 1 or None in sides or mirrored_channel(site) == site:
        return ""
    opposite = (grid_place(site)[0] < 0) == ("right" in sides)
    return f", over the {'affected' if opposite else 'healthy'} hemisphere,"


def _is_motor(settings: Erd, quantity: str) -> bool:
    band, _, site = quantity.partition(" power at ")
    low, high = settings.bands[band]
    return bool(_MOTOR_SITE.fullmatch(site)) and _MOTOR_BAND[0] <= low and high <= _MOTOR_BAND[1]


def _maps(
    study: Study, settings: Erd, percent: Samples, shown: Sequence[str], changes: Sequence[Outcome]
) -> Picture:
    clear = {(o.comparison, o.quantity.partition(" (")[0]) for o in clear_ones(study, changes)}
    means, units = mapped(percent, mean_of_known), units_of(percent, shown)
    titles = {name: f"{name}\n{counted(len(units[name]), study.unit)}" for name in shown}
    maps = {
        band: {title: grand_mean(means, name)[at] for name, title in titles.items()}
        for at, band in enumerate(settings.bands)
    }
    marks = {
        band: {
            title: np.array([(name, f"{band} power at {site}") in clear for site in study.channels])
            for name, title in titles.items()
        }
        for band in settings.bands
    }
    starred = f" A star marks a significant change; it was looked for at {listed(study.sites)}."
    return Picture(
        partial(scalp_figure, maps, study.channels, "Change (%)", signed=True, marks=marks),
        "The change in power over the head",
        "Blue is a fall in power, the usual sign of an active motor cortex. An arm's lies on the "
        f"opposite side of the head, and the legs' in the middle. {how_to_read(study.channels)}"
        + starred
        * bool(clear),
    )


def _courses(study: Study, settings: Erd, courses: Samples, shown: Sequence[str]) -> Picture:
    times, errors = curve_times(study.recipe), study.means("erd.mean_error")

    def curves(band: int, channel: int) -> Iterator[tuple[str, Curve]]:
        for name in shown:
            own = stacked(courses, name)[:, band, :, channel]
            mean, error = mean_of_known(own), standard_error(own)
            if len(study.patients) == 1:
                sittings = sum(name in part.facts["conditions"] for part in study.parts)
                error = grand_mean(errors, name)[band, :, channel] / np.sqrt(max(1, sittings))
            yield name, Curve(times, mean, mean - error, mean + error)

    panels = {
        f"{band}, {site}": dict(curves(at, study.channels.index(site)))
        for at, band in enumerate(settings.bands)
        for site in study.sites
    }
    labels = ("Seconds from the task's start", "Change in power (%)")
    shaded = [span for span in (study.recipe.trials.baseline, study.recipe.trials.task) if span]
    return Picture(
        partial(curves_figure, panels, labels, across=len(study.sites), zero=True, shaded=shaded),
        "The change in power over time",
        f"The mean and its standard error over {study.unit}s. Grey marks the baseline"
        f"{' and the task' * (len(shaded) > 1)}.",
    )


def _add_relative_power(
    chapter: Chapter, study: Study, settings: Erd, shown: Sequence[str]
) -> None:
    rest, decibels = str(settings.relative_to), study.by_trial("erd.decibels")
    relative = {
        patient: {name: mean - own[rest] for name, mean in own.items() if name != rest}
        for patient, own in mapped(decibels, mean_of_known).items()
        if rest in own
    }
    if not (others := [name for name in shown if name in with_values(relative)]):
        return
    at_sites = study.by_site(decibels, settings.bands, "{} power at {} (dB)")
    tests = Comparer(settings.test).each(at_sites, [(name, rest) for name in others])
    chapter.test(f"Power relative to '{rest}'", tests)
    maps = band_maps(relative, settings.bands, others)
    draw = partial(scalp_figure, maps, study.channels, "dB", signed=True)
    caption = (
        f"The task's power in each condition, over that in '{rest}'. {how_to_read(study.channels)}"
    )
    chapter.show(draw, f"Power relative to '{rest}'", caption)
    axes = {"band": list(settings.bands), "channel": study.channels}
    chapter.tables["relative_power"] = tidy(study, {"decibels": relative}, axes)
    chapter.method += " Relative power is the difference of the trials' mean power in decibels."
