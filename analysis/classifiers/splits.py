"""Setting validation rows aside without splitting a group."""

from collections import defaultdict

import numpy as np

from bci.decoders.inputs import DecoderInputError
from foundation.signals import Rows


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
