"""Which decoders are cross-validated on which trials, and what they predicted."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import signal

from analysis.classifiers.catalogue import CLASSIFIERS
from analysis.recipes.measures import Decoding
from analysis.study.cross_validation import Numbers, cross_validate, folds_in_time
from analysis.study.parts import Part
from analysis.study.study import Study, kept
from analysis.study.workers import Job
from foundation.signals import Floats
from foundation.wording import counted, listed

FEWEST_TRIALS = 8  # of each class
FEWEST_PATIENTS = 5  # to split by patient
_FEWEST_CHANNELS = 2


@dataclass(frozen=True)
class Variant:
    decoder: str
    window: str | None = None
    subset: str | None = None

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.decoder, self.window, self.subset)))


@dataclass
class Predictions:
    """Of one contrast by one variant. Each list has an array for each of a patient's sittings."""

    contrast: tuple[str, ...]
    variant: Variant
    labels: dict[str, list[Numbers]] = field(default_factory=lambda: defaultdict(list))
    chances: dict[str, list[Floats]] = field(default_factory=lambda: defaultdict(list))
    modes: list[list[int]] = field(default_factory=list)  # as chosen in each fold

    def of(self, *patients: str) -> tuple[Numbers, Floats]:
        return (
            np.concatenate([array for patient in patients for array in self.labels[patient]]),
            np.concatenate([array for patient in patients for array in self.chances[patient]]),
        )


@dataclass(frozen=True)
class _Share:
    """The trials that one sitting gives to a contrast."""

    part: Part
    rows: Numbers
    labels: Numbers


class DecodingPlan:
    def __init__(self, study: Study, settings: Decoding) -> None:
        self._study, self._settings = study, settings
        self.by_patient = settings.split_by == "patient" and len(study.patients) >= FEWEST_PATIENTS
        self.notes: list[str] = []
        self.fold_counts: set[int] = set()  # few trials or patients make fewer than were asked for
        self.decoders = self._decoders()
        first = Variant(self.decoders[0], next(iter(settings.windows), None))
        # One thing is changed at a time, as in Tao et al.; every combination would take days.
        self.variants = [
            *(replace(first, decoder=name) for name in self.decoders),
            *(replace(first, window=name) for name in list(settings.windows)[1:]),
            *(replace(first, subset=name) for name in settings.subsets),
        ]

    def run(self) -> list[Predictions]:
        found, tasks = [], []
        present = {label for name in self._study.conditions for label in self._study.labels(name)}
        for contrast in self._study.contrasts(self._settings, present):
            pools = list(self._pools(contrast))
            for variant in self.variants:
                found.append(Predictions(contrast, variant))
                tasks += [(found[-1], pool) for pool in pools if self._channels(pool, variant)]
        jobs = [self._job(predictions.variant, pool) for predictions, pool in tasks]
        parts = self._study.workers.run("Decoding", jobs)
        for (predictions, pool), part in zip(tasks, parts, strict=True):
            if (chances := part.array("probability")) is None:
                self.notes.append(
                    f"{predictions.variant} could not be fitted: {part.facts['why_not']}"
                )
                continue
            predictions.modes += part.facts["modes"]
            ends = np.cumsum([len(share.rows) for share in pool])
            for share, own in zip(pool, np.split(chances, ends[:-1]), strict=True):
                predictions.labels[share.part.facts["patient"]].append(share.labels)
                predictions.chances[share.part.facts["patient"]].append(own)
        return [predictions for predictions in found if predictions.labels]

    def _decoders(self) -> list[str]:
        asked = self._settings.decoders
        networks = [name for name in asked if CLASSIFIERS[name].is_network]
        slow, named = [], f"The networks ({', '.join(networks)})"
        if networks and self._settings.split_by == "patient" and not self.by_patient:
            slow = networks
            self.notes.append(
                f"{named} are left out, as fewer than {FEWEST_PATIENTS} patients give them little "
                "to learn from. To train them anyway: --set measures.decoding.split_by=trial."
            )
        elif networks and self._study.quick:
            slow = networks
            self.notes.append(
                f"{named} can take long to train, so this first report is without them. Run "
                "'ideomotor analyze' on the session's folder to add them."
            )
        return [name for name in asked if name not in slow] or ["default"]

    def _pools(self, contrast: Sequence[str]) -> Iterator[list[_Share]]:
        """The sets of sittings within which folds are made."""
        classes = {
            c: at for at, name in enumerate(contrast) for c in self._study.recipe.members(name)
        }
        name, shares = " vs ".join(contrast), []
        fewest = 1 if self.by_patient else FEWEST_TRIALS
        for part in self._study.parts:
            rows = [row for row in kept(part.facts["trials"]) if row["condition"] in classes]
            labels = np.array([classes[row["condition"]] for row in rows], dtype=np.intp)
            counts = np.bincount(labels, minlength=len(contrast))
            if counts.min() >= fewest:
                shares.append(_Share(part, np.array([row["row"] for row in rows]), labels))
            elif len(rows):
                self.notes.append(
                    f"Too little data to decode {name} in {part.facts['label']}: {listed(counts)} "
                    f"clean trials, where {fewest} of each are needed."
                )
        if shares and not self._study.interleaved(contrast):
            if self._settings.compare is None:
                self.notes.append(f"{name} is not decoded: one was recorded after the other.")
                return
            self.notes.append(
                f"In {name}, one was recorded after the other, so drift alone may tell them apart."
            )
        if not self.by_patient:
            yield from ([share] for share in shares)
        elif (count := len({share.part.facts["patient"] for share in shares})) >= FEWEST_PATIENTS:
            yield shares
        else:
            self.notes.append(f"Too little data to decode {name}: {counted(count, 'patient')}.")

    def _channels(self, pool: Sequence[_Share], variant: Variant) -> list[str]:
        wanted = self._settings.subsets[variant.subset] if variant.subset else self._study.channels
        common = [n for n in wanted if all(n in share.part.facts["channels"] for share in pool)]
        if len(common) >= _FEWEST_CHANNELS:
            return common
        self.notes.append(f"{variant} was not run where fewer than two channels were usable.")
        return []

    def _job(self, variant: Variant, pool: list[_Share]) -> Job:
        settings, channels = self._settings, self._channels(pool, variant)
        options = {"seed": self._study.recipe.seed, "published": settings.as_published}
        if CLASSIFIERS[variant.decoder].is_network:
            options |= settings.model_dump(include={"max_epochs", "patience"}, exclude_none=True)
        window = settings.windows[variant.window] if variant.window else None
        labels = np.concatenate([share.labels for share in pool])
        groups, folds = np.arange(len(labels)), folds_in_time(labels, settings.folds)
        if self.by_patient:
            owners = [share.part.facts["patient"] for share in pool for _ in share.rows]
            groups = np.unique(owners, return_inverse=True)[1]
            folds = groups % settings.folds
        self.fold_counts.add(len(np.unique(folds)))
        sfreq = min(share.part.facts["sfreq"] for share in pool)

        def arguments() -> tuple[Any, ...]:
            cut = [self._epochs(share, channels, window, sfreq) for share in pool]
            length = min(epochs.shape[-1] for epochs, _ in cut)
            starts = np.cumsum([0, *(len(share.rows) for share in pool)])
            trial = np.concatenate(
                [own + start for (_, own), start in zip(cut, starts, strict=False)]
            )
            epochs = np.concatenate([epochs[..., :length] for epochs, _ in cut])
            return variant.decoder, sfreq, options, epochs, trial, labels, folds, groups

        sources = [(share.part.path.stem, share.rows.tolist()) for share in pool]
        key = [variant.decoder, options, window, channels, sources, labels.tolist(), folds.tolist()]
        return Job(key, cross_validate, arguments)

    def _epochs(
        self, share: _Share, channels: list[str], window: tuple[float, float] | None, sfreq: float
    ) -> tuple[Floats, Numbers]:
        facts, task = share.part.facts, self._study.recipe.trials.task
        epochs, trial = share.part.array("decoding.epochs"), share.part.array("decoding.trial")
        assert epochs is not None and trial is not None
        wanted = np.isin(trial, share.rows)
        epochs = epochs[np.ix_(wanted, [facts["channels"].index(name) for name in channels])]
        if window and task:
            first, stop = (round((edge - task[0]) * facts["sfreq"]) for edge in window)
            epochs = epochs[..., first:stop]
        ratio = Fraction(sfreq / facts["sfreq"]).limit_denominator(250)
        epochs = signal.resample_poly(epochs, ratio.numerator, ratio.denominator, axis=-1)
        return epochs, np.searchsorted(share.rows, trial[wanted])
