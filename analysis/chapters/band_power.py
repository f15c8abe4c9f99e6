"""Power in each band, spectra and spectral entropy."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from analysis.chapters.chapter import Chapter, Picture, tidy
from analysis.chapters.sentences import bands_in_words, differences
from analysis.measures.axes import mean_of_known, spectrum_hertz
from analysis.recipes.measures import BandPower
from analysis.report.plots import Curve, boxes_figure, curves_figure
from analysis.report.scalp_maps import how_to_read, scalp_figure
from analysis.statistics.comparisons import Comparer, Samples
from analysis.statistics.outcome import Outcome
from analysis.statistics.two_groups import signed_rank
from analysis.study.study import Study, band_maps, grand_mean, mapped, picked, units_of, with_values
from foundation.signals import Floats

_SCALES = {
    "mean": "divided by the patient's mean over conditions and channels",
    "min-max": "scaled to run from −1 to 1 over the patient's conditions and channels",
}


def write(study: Study, settings: BandPower) -> Chapter | None:
    power = study.by_trial("band_power.power")
    if not (shown := study.shown(settings, with_values(power))):
        return None
    chapter, contrasts = Chapter("Band power"), study.contrasts(settings, with_values(power))
    scaled = {patient: _scaled(own, shown, settings.scale) for patient, own in power.items()}
    quantities = {f"{b} power (scaled)": picked(scaled, at) for at, b in enumerate(settings.bands)}
    axes = {"band": list(settings.bands), "channel": study.channels}
    columns = {"power_uv2": mapped(power, mean_of_known), "scaled": mapped(scaled, mean_of_known)}
    column, label = ("scaled", "Scaled power") if len(power) > 1 else ("power_uv2", "Power (µV²)")
    maps, layout = band_maps(columns[column], settings.bands, shown), how_to_read(study.channels)
    over_the_head = partial(scalp_figure, channels=study.channels, signed=False)
    chapter.show(partial(over_the_head, maps, label=label), "Power over the head", layout)
    if len(shown) > 1:
        columns["change_percent"] = _change_from(shown[0], columns["power_uv2"])
        maps = band_maps(columns["change_percent"], settings.bands, shown[1:])
        chapter.show(
            partial(over_the_head, maps, label="Change (%)", signed=True),
            f"Power beside that in '{shown[0]}'",
            "Blue is less power, which is the usual sign of more activity. Closed eyes raise "
            "alpha.",
        )
    chapter.pictures.append(_spectra(study, shown))
    chapter.tables["band_power"] = tidy(study, columns, axes)
    chapter.tables["band_power_by_trial"] = tidy(study, {"power_uv2": power}, axes, by_trial=True)
    if settings.entropy:
        entropy = quantities["spectral entropy (bits)"] = study.by_trial("band_power.entropy")
        bits = mapped(entropy, mean_of_known)
        maps = {"spectral entropy": {name: grand_mean(bits, name) for name in shown}}
        draw = partial(over_the_head, maps, label="Bits")
        chapter.show(draw, "Spectral entropy over the head", layout)
        places = {"channel": study.channels}
        chapter.tables["spectral_entropy"] = tidy(study, {"bits": bits}, places)
    overall = {
        q: mapped(values, partial(mean_of_known, axis=1)) for q, values in quantities.items()
    }
    boxes = {quantity: units_of(values, shown) for quantity, values in overall.items()}
    if len(shown) > 1:  # one condition is scaled by itself, which makes all patients alike
        chapter.show(
            partial(boxes_figure, boxes, "The mean over channels"),
            "The spread of band power",
            f"Each dot is a {study.unit}. Power is {_SCALES[settings.scale]}.",
        )
    tests = list(Comparer(settings.test).each(overall, contrasts))
    for quantity, values in quantities.items() if settings.test_over_channels else ():
        tests += _over_channels(values, contrasts, quantity)
    chapter.findings += differences(study, chapter.test("Between conditions", tests), "Band power")
    chapter.method = _method(settings)
    return chapter


def _scaled(own: Mapping[str, Floats], shown: Sequence[str], scale: str) -> dict[str, Floats]:
    """One patient's (trials, bands, channels), on a scale that all conditions share."""
    if not own:
        return {}
    means = np.hstack([mean_of_known(own[n]) for n in [n for n in shown if n in own] or own])
    if scale == "mean":
        return {name: power / mean_of_known(means, 1)[:, None] for name, power in own.items()}
    low, high = np.nanmin(means, axis=1)[:, None], np.nanmax(means, axis=1)[:, None]
    width = np.where(high > low, high - low, np.nan)
    return {name: 2 * (power - low) / width - 1 for name, power in own.items()}


def _over_channels(
    samples: Samples, contrasts: Sequence[Sequence[str]], quantity: str
) -> Iterator[Outcome]:
    pairs = dict.fromkeys(pair for names in contrasts for pair in combinations(names, 2))
    for patient, own in mapped(samples, mean_of_known).items():
        for first, second in (pair for pair in pairs if set(pair) <= set(own)):
            change = own[first] - own[second]
            outcome = signed_rank(change[np.isfinite(change)])
            yield outcome.about(patient, "channel", quantity, f"{first} vs {second}", trusted=False)


def _change_from(first: str, means: Samples) -> Samples:
    return {
        patient: {name: 100 * (power / own.get(first, np.nan) - 1) for name, power in own.items()}
        for patient, own in means.items()
    }


def _spectra(study: Study, shown: Sequence[str]) -> Picture:
    spectra, hertz = study.means("band_power.mean_spectrum"), spectrum_hertz(study.recipe)
    means = {name: grand_mean(spectra, name) for name in shown}
    panels = {"All channels": {n: Curve(hertz, mean_of_known(m, 1)) for n, m in means.items()}}
    for site in study.sites:
        at = study.channels.index(site)
        panels[site] = {name: Curve(hertz, mean[:, at]) for name, mean in means.items()}
    draw = partial(curves_figure, panels, ("Frequency (Hz)", "Power (µV²/Hz)"), log=True)
    return Picture(draw, "Spectra", "The mean spectrum of each condition.")


def _method(settings: BandPower) -> str:
    padded = f", zero-padded to {settings.zero_padding} times its length" * (
        settings.zero_padding > 1
    )
    rule = "Simpson's" if settings.integral == "simpson" else "the trapezoid"
    text = (
        f"Spectra are Welch's, with a {settings.window.title()} window{padded}. Power in "
        f"{bands_in_words(settings.bands)} is their integral by {rule} rule, "
        f"{_SCALES[settings.scale]}. "
    )
    text += "Spectral entropy is Shannon's, over the filter's band. " * settings.entropy
    text += "Conditions are compared by their mean over channels."
    return text + settings.test_over_channels * (
        " Wilcoxon's test over channels is given as published; channels are not independent, so "
        "its p-values are too small."
    )
