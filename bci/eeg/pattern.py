"""What an effort does to the rhythms, in a form that fits any cap: other people's, or one's own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from bci.eeg.features import Recentring
from bci.eeg.spectra import RHYTHMS
from foundation.channels import grid_place, mirrored_channel
from foundation.errors import UserError
from foundation.signals import Floats
from foundation.text_files import read_versioned_json

FORMAT = 1
BUILT_IN = Path(__file__).with_name("starting_model.json")
_PLAIN_FALL = 0.2  # of the power over the limb's cortex
_PLAIN_SECONDS = 7.0


@dataclass(frozen=True)
class Pattern:
    names: tuple[str, ...]
    rest: Floats  # (bands, n, n), in any unit
    effort: Floats
    seconds: float  # it weighs as much as this much of the patient's own effort

    @classmethod
    def of_change(
        cls, names: Sequence[str], space: Recentring, change: Floats, seconds: float
    ) -> "Pattern":
        unit = np.einsum("bii->b", space.usual)[:, None, None] / len(names)
        return cls(tuple(names), space.usual / unit, space.covariances(change) / unit, seconds)

    @classmethod
    def plain_erd(cls, names: Sequence[str], site: Sequence[str]) -> "Pattern":
        """Mu and beta fall at the site, and nothing else changes."""
        rest = np.tile(np.eye(len(names)), (len(RHYTHMS), 1, 1))
        falls = np.outer([high <= 30 for _, high in RHYTHMS], [name in site for name in names])
        return cls(tuple(names), rest, rest * (1 - _PLAIN_FALL * falls[:, None]), _PLAIN_SECONDS)

    def change_on(self, names: Sequence[str]) -> Floats:
        """The move of a point, (bands, n² + 1). Electrodes that it does not know stay still."""
        shared = [name for name in names if name in self.names]
        shares, levels = np.zeros((len(RHYTHMS), len(names), len(names))), np.zeros(len(RHYTHMS))
        if shared:
            own, theirs = ([order.index(n) for n in shared] for order in (self.names, list(names)))
            rest, effort = (one[:, own][:, :, own] for one in (self.rest, self.effort))
            change = Recentring(rest).mean(effort[None])
            shares[:, np.c_[theirs], theirs] = change[:, :-1].reshape(rest.shape)
            levels = change[:, -1]
        return np.column_stack([shares.reshape(len(shares), -1), levels])

    def mirrored(self) -> "Pattern":
        return replace(self, names=tuple(map(mirrored_channel, self.names)))

    def to_json(self) -> dict[str, Any]:
        """Each matrix as its upper triangle, row by row."""
        upper = (slice(None), *np.triu_indices(len(self.names)))
        matrices = {key: getattr(self, key)[upper].round(6).tolist() for key in ("rest", "effort")}
        return {"names": self.names, "seconds": self.seconds} | matrices

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Pattern":
        size = len(data["names"])
        matrices, (rows, columns) = np.zeros((2, len(RHYTHMS), size, size)), np.triu_indices(size)
        triangles = np.array([data["rest"], data["effort"]], dtype=float)
        if triangles.shape != (2, len(RHYTHMS), len(rows)):
            raise ValueError("its matrices do not fit its electrodes")
        matrices[..., rows, columns] = matrices[..., columns, rows] = triangles
        if not (np.isfinite(matrices).all() and (np.linalg.eigvalsh(matrices[0]) > 0).all()):
            raise ValueError("its matrices are not covariances")
        if not 0 < float(data["seconds"]) < np.inf:
            raise ValueError("its weight is not a positive number of seconds")
        return cls(tuple(data["names"]), matrices[0], matrices[1], float(data["seconds"]))


def starting_pattern(limb: str | None, site: Sequence[str], file: Path = BUILT_IN) -> Pattern:
    """Other people's imagery of that limb, with their cortex where the site is."""
    hand, feet = _patterns(file)
    if limb and limb.endswith(("leg", "trunk")):
        return feet
    return hand.mirrored() if grid_place(site[0])[0] < 0 else hand


def _patterns(file: Path) -> tuple[Pattern, Pattern]:
    stored = read_versioned_json(file, newest=FORMAT)
    try:
        return Pattern.from_json(stored["left hand"]), Pattern.from_json(stored["feet"])
    except (KeyError, TypeError, ValueError) as error:
        why = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise UserError(f"{file} is not a starting model: {why}.") from None
