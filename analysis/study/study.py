"""The measured sittings that are analysed together, by patient and condition."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby, product
from typing import Any

import numpy as np

from analysis.measures.axes import mean_of_known
from analysis.recipes.measures import Measure
from analysis.recipes.schema import Recipe
from analysis.statistics.comparisons import Samples
from analysis.statistics.outcome import ACROSS_PATIENTS
from analysis.study.parts import Part
from analysis.study.workers import Workers
from foundation.signals import Floats

_MOST_PAIRED = 5  # conditions; with more, a recipe must name its comparisons


@dataclass(frozen=True)
class Study:
    recipe: Recipe
    parts: Sequence[Part]
    workers: Workers
    quick: bool = False  # whether to leave out what can take many minutes

    @cached_property
    def origins(self) -> list[str]:
        return sorted({part.facts["origin"] for part in self.parts})

    @cached_property
    def patients(self) -> list[str]:
        return list(dict.fromkeys(part.facts["patient"] for part in self.parts))

    @property
    def scope(self) -> str:
        """Of the tests that speak for the whole study."""
        return ACROSS_PATIENTS if len(self.patients) > 1 else self.patients[0]

    @property
    def unit(self) -> str:
        return "patient" if len(self.patients) > 1 else "trial"

    @cached_property
    def channels(self) -> list[str]:
        found = dict.fromkeys(name for part in self.parts for name in part.facts["channels"])
        return list(dict.fromkeys([*(n for n in self.recipe.channels if n in found), *found]))

    @property
    def sites(self) -> list[str]:
        return [site for site in self.recipe.sites_among(self.channels) if site in self.channels]

    def recordings(self) -> list[dict[str, Any]]:
        return [recording for part in self.parts for recording in part.facts["recordings"]]

    def trial_rows(self) -> Iterator[dict[str, Any]]:
        for part in self.parts:
            yield from ({"patient": part.facts["patient"], **row} for row in part.facts["trials"])

    @cached_property
    def conditions(self) -> list[str]:
        """Those with clean trials, in the recipe's order."""
        return self.in_order(name for part in self.parts for name in part.facts["conditions"])

    def in_order(self, conditions: Iterable[str]) -> list[str]:
        present = dict.fromkeys(conditions)
        order = dict.fromkeys([*self.recipe.named_conditions(), *sorted(present)])
        return [name for name in order if name in present]

    def shown(self, settings: Measure, present: Collection[str]) -> list[str]:
        """Of those that have values: the ones asked for, and any that the recipe never names."""
        named = self.recipe.named_conditions() if settings.conditions else []
        foreseen = {*self.recipe.groups, *named}
        asked = [*settings.conditions, *self.in_order(set(present) - foreseen)]
        return [name for name in asked if name in present]

    def contrasts(self, settings: Measure, present: Collection[str]) -> list[tuple[str, ...]]:
        """Those that the recipe asks for, less the conditions that are not there."""
        if settings.compare is None:
            shown = self.shown(settings, present)
            return list(combinations(shown, 2)) if len(shown) <= _MOST_PAIRED else []
        left = (tuple(name for name in names if name in present) for names in settings.compare)
        return list(dict.fromkeys(contrast for contrast in left if len(contrast) > 1))

    def by_trial(self, name: str, *, channel_axes: int = 1) -> Samples:
        found: dict[str, dict[str, list[Floats]]] = {p: defaultdict(list) for p in self.patients}
        for part, values in self._arrays(name, channel_axes):
            labels = np.array([row["condition"] for row in kept(part.facts["trials"])])
            for condition in part.facts["conditions"]:
                for label in self.labels(condition):
                    found[part.facts["patient"]][label].append(values[labels == condition])
        return mapped(found, np.concatenate)

    def means(self, name: str, *, channel_axes: int = 1, at_sites: bool = False) -> Samples:
        """By patient and condition, the mean over sittings of an array that has no trials."""
        sums: dict[str, dict[str, Floats]] = {patient: {} for patient in self.patients}
        for part, values in self._arrays(name, channel_axes, at_sites):
            own = sums[part.facts["patient"]]
            for condition, row in zip(part.facts["conditions"], values, strict=True):
                total_and_count = np.array([np.nan_to_num(row), np.isfinite(row)])
                for label in self.labels(condition):
                    own[label] = own.get(label, 0) + total_and_count
        return mapped(sums, lambda pair: pair[0] / np.where(pair[1], pair[1], np.nan))

    def by_site(self, samples: Samples, bands: Iterable[str], wording: str) -> dict[str, Samples]:
        """From (trials, bands, channels). `wording` has places for the band and the site."""
        return {
            wording.format(band, site): picked(samples, at, self.channels.index(site))
            for (at, band), site in product(enumerate(bands), self.sites)
        }

    def interleaved(self, names: Sequence[str]) -> bool:
        """Whether these conditions took turns within a sitting."""
        classes = {member: name for name in names for member in self.recipe.members(name)}
        sittings = ([row["condition"] for row in part.facts["trials"]] for part in self.parts)
        orders = ([classes[name] for name in own if name in classes] for own in sittings)
        return any(len(list(groupby(order))) > len(set(order)) for order in orders)

    def labels(self, condition: str) -> list[str]:
        """Its own name, and those of the groups that it is in."""
        groups = (name for name in self.recipe.groups if condition in self.recipe.members(name))
        return list(dict.fromkeys([condition, *groups]))

    def _arrays(
        self, name: str, channel_axes: int, at_sites: bool = False
    ) -> Iterator[tuple[Part, Floats]]:
        """On the study's channels or sites, with NaN for those that a sitting lacks."""
        wanted = self.sites if at_sites else self.channels
        for part in self.parts:
            if (values := part.array(name)) is None:
                continue
            own = part.facts["channels"]
            own = self.recipe.sites_among(own) if at_sites else own
            places = [own.index(channel) if channel in own else -1 for channel in wanted]
            for axis in range(values.ndim - channel_axes, values.ndim):
                unknown = np.full_like(values.take([0], axis), np.nan)
                values = np.concatenate([values, unknown], axis).take(places, axis)
            yield part, values


def kept(trials: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Those that have a row in the arrays."""
    return [trial for trial in trials if trial["row"] is not None]


def mapped(samples: Mapping[str, Mapping[str, Any]], function: Callable[[Any], Floats]) -> Samples:
    return {p: {c: function(values) for c, values in own.items()} for p, own in samples.items()}


def with_values(samples: Samples) -> set[str]:
    return {c for own in samples.values() for c, values in own.items() if np.isfinite(values).any()}


def picked(samples: Samples, *index: int) -> Samples:
    """One value of each trial."""
    return mapped(samples, lambda values: values[:, *index])


def grand_mean(means: Samples, condition: str) -> Floats:
    return mean_of_known(stacked(means, condition))


def band_maps(means: Samples, bands: Iterable[str], conditions: Iterable[str]) -> Samples:
    """From arrays (bands, ...): the grand means by band, then by condition."""
    grand = {name: grand_mean(means, name) for name in conditions}
    return {band: {name: mean[at] for name, mean in grand.items()} for at, band in enumerate(bands)}


def stacked(means: Samples, condition: str) -> Floats:
    return np.array([own[condition] for own in means.values() if condition in own])


def units_of(samples: Samples, conditions: Sequence[str]) -> Mapping[str, Floats]:
    """By condition: each patient's mean or, if there is one patient, each trial."""
    if len(samples) == 1:
        (own,) = samples.values()
        return {name: own[name] for name in conditions if name in own}
    means = mapped(samples, mean_of_known)
    return {name: stacked(means, name) for name in conditions}
