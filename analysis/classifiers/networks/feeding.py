"""What a network is fed: trials split for validation, and crops of them."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bci.decoders.inputs import DecoderInputError
from foundation.signals import Rows

Singles = NDArray[np.float32]


class Side(NamedTuple):
    """The trials on one side of the validation split."""

    signals: Singles  # (trials, ..., channels, times), scaled
    labels: Rows


def validation_split(labels: Rows, groups: Rows, share: float, seed: int) -> tuple[Rows, Rows]:
    """Rows to train on and rows to validate on, the latter about `share` of the groups.

    Groups that hold the same classes are dealt out together, so both sides get every class
    whether a group is a trial of one class or a patient with all. scikit-learn's stratified
    splitters do not promise that.
    """
    alike = defaultdict(list)
    for group in np.unique(groups):
        alike[frozenset(labels[groups == group])].append(group)
    random = np.random.default_rng(seed)
    held: list[int] = []
    for members in alike.values():
        count = min(max(1, round(share * len(members))), len(members) - 1)
        held.extend(random.permutation(members)[:count])
    validating = np.isin(groups, held)
    if set(labels[validating]) != set(labels):
        raise DecoderInputError(
            "The groups cannot be split so that training and validation both get every class. "
            "Add groups that hold all classes, or group by trial."
        )
    return np.flatnonzero(~validating), np.flatnonzero(validating)


@dataclass(frozen=True)
class Crops:
    """Windows cut from trials when they are needed, so that overlap costs no memory."""

    signals: Singles  # (trials, ..., times)
    length: int  # samples
    trials: Rows  # (crops,); each crop's row in `signals`
    starts: Rows  # (crops,)

    @classmethod
    def regular(cls, signals: Singles, length: int, hop: float) -> "Crops":
        """Each trial from end to end, at most `hop` samples apart."""
        slack = signals.shape[-1] - length
        count = 1 + int(np.ceil(round(slack / max(hop, 1), 6)))
        starts = np.linspace(0, slack, count).round().astype(np.intp)
        trials = np.repeat(np.arange(len(signals)), count)
        return cls(signals, length, trials, np.tile(starts, len(signals)))

    @classmethod
    def drawn(
        cls, signals: Singles, length: int, count: int, random: np.random.Generator
    ) -> "Crops":
        """`count` from anywhere in each trial."""
        trials = np.repeat(np.arange(len(signals)), count)
        starts = random.integers(signals.shape[-1] - length + 1, size=len(trials))
        return cls(signals, length, trials, starts)

    def __len__(self) -> int:
        return len(self.trials)

    def cut(self, which: Rows) -> Singles:
        """(len(which), ..., length)."""
        places = zip(self.trials[which], self.starts[which], strict=True)
        return np.stack([self.signals[row, ..., at : at + self.length] for row, at in places])
