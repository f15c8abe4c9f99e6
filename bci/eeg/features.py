"""Covariances as points that compare between people and days: recentred on the usual EEG.

After whitening (He and Wu 2020), a window is its overall log power and the way that power is
shared out. The second is linear in the covariance, so an electrode can be left out exactly.
"""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from bci.decoders.covariance import TINY, whitener
from bci.eeg.screening import leaving_out, traces
from foundation.channels import grid_place
from foundation.signals import Floats

_LEVEL = 2.0  # the overall power's weight, against one entry of the matrix
_REACH = (3.0, 2.2)  # steps of the 10-10 grid from Cz, sideways and lengthways


def nearness(name: str) -> float:
    """Close to 1 over the motor cortex, and to 0 near the eyes, temples and neck."""
    return float(np.exp(-((np.array(grid_place(name)) / _REACH) ** 4).sum()))


class Recentring:
    def __init__(self, usual: Floats) -> None:
        """`usual` is (bands, n, n)."""
        self.usual = usual
        self.whiteners = whitener(usual)
        self._filters: dict[tuple[int, ...], tuple[Floats, Floats, Floats]] = {}

    def mean(self, windows: Floats, bad: Collection[int] = ()) -> Floats:
        """(windows, bands, n, n) -> their mean point, (bands, n² + 1)."""
        filters, kept, _ = self._without(bad)
        levels = self._levels(windows, bad)
        shared = np.einsum("wbij,wb->bij", windows, 1 / levels) / len(windows)
        shares = filters @ shared @ filters.swapaxes(1, 2) - kept
        return np.column_stack([shares.reshape(len(shares), -1), np.log(levels).mean(axis=0)])

    def reader(self, weights: Floats, bad: Collection[int]) -> Callable[[Floats], Floats]:
        """It gives each window's point times the weights, (windows,), without making the points."""
        filters, kept, _ = self._without(bad)
        matrices = weights[:, :-1].reshape(kept.shape)
        on_scalp, offset = filters.swapaxes(1, 2) @ matrices @ filters, (matrices * kept).sum()

        def read(windows: Floats) -> Floats:
            levels = self._levels(windows, bad)
            shares = (traces(windows, on_scalp) / levels).sum(axis=1)
            return shares - offset + np.log(levels) @ weights[:, -1]

        return read

    def covariances(self, change: Floats) -> Floats:
        """The covariances, (bands, n, n), whose point lies this far from the usual ones'."""
        roots = self.usual @ self.whiteners
        shares = np.eye(roots.shape[-1]) + change[:, :-1].reshape(roots.shape)
        return np.exp(change[:, -1, None, None]) * (roots @ shares @ roots)

    def slope(self, added: Floats) -> Floats:
        """Which way the point moves when a little of these covariances is added to the usual."""
        whitened = self.whiteners @ added @ self.whiteners
        size = whitened.shape[-1]
        levels = np.einsum("...ii->...", whitened)[..., None] / size
        shares = whitened.reshape(*levels.shape[:-1], -1) - levels * np.eye(size).ravel()
        return np.concatenate([shares, levels], axis=-1)

    def _levels(self, windows: Floats, bad: Collection[int]) -> Floats:
        return traces(windows, self._without(bad)[2]).clip(TINY)

    def _without(self, bad: Collection[int]) -> tuple[Floats, Floats, Floats]:
        if (key := tuple(sorted(bad))) not in self._filters:
            kept = leaving_out(self.whiteners, key)
            filters = kept @ self.whiteners
            gauge = filters.swapaxes(1, 2) @ filters / (kept.shape[-1] - len(key))
            self._filters[key] = filters, kept, gauge
        return self._filters[key]


def emphasis(names: Sequence[str]) -> Floats:
    """How much of a motor effect each place in a point is expected to hold, (n² + 1,)."""
    near = np.array([nearness(name) for name in names])
    near /= near.max()
    return np.append(np.sqrt(np.outer(near, near)), _LEVEL)
