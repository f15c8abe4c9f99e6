"""What a decoder accepts as labels and groups."""

import numpy as np
from numpy.typing import ArrayLike

from bci.decoders.epochs import DecoderInputError
from bci.decoders.training import Flags, Rows


def checked_labels(
    y: ArrayLike, groups: ArrayLike | None, n_rows: int
) -> tuple[np.ndarray, Rows, Rows]:
    """The classes, and the number of each row's class and of its group, each (rows,)."""
    classes, labels = _numbered("y", y, n_rows)
    _, trials = _numbered("groups", range(n_rows) if groups is None else groups, n_rows)
    counts = {name: len(set(trials[labels == n])) for n, name in enumerate(classes.tolist())}
    if len(counts) < 2 or min(counts.values()) < 2:
        hint = "" if groups is None else " Rows with one value in `groups` count as one trial."
        raise DecoderInputError(
            "A decoder needs two or more classes with two or more trials each, "
            f"found {counts}.{hint}"
        )
    return classes, labels, trials


def each_against_the_rest(labels: Rows) -> list[Flags]:
    """For each class, which rows are of it. Of two classes, the second tells all."""
    n_classes = labels.max() + 1
    return [labels == label for label in ([1] if n_classes == 2 else range(n_classes))]


def _numbered(name: str, values: ArrayLike, n_rows: int) -> tuple[np.ndarray, Rows]:
    """The distinct values, and each row's index among them."""
    column = np.asarray(values)
    if column.shape != (n_rows,):
        raise DecoderInputError(
            f"`{name}` must hold one value for each of the {n_rows} epochs, found the shape "
            f"{column.shape}."
        )
    if any(value is None or value != value for value in column):
        raise DecoderInputError(f"`{name}` has missing values. Leave those epochs out.")
    return np.unique(column, return_inverse=True)
