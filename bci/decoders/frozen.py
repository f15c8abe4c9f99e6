"""Parts of a model: dataclasses that cannot change, and their form as plain JSON."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, TypeVar

import numpy as np

from bci.decoders.bands import Band
from foundation.signals import Floats


@dataclass(frozen=True, eq=False)
class Frozen:
    """Holds read-only copies of its arrays, so that threads can share it."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                # One memory order, or a restored model would round differently.
                own = np.array(value, dtype=float, order="C")
                own.flags.writeable = False
                object.__setattr__(self, name, own)


Part = TypeVar("Part", bound=Frozen)


def part_to_json(part: Part, kinds: Mapping[str, type[Part]]) -> dict[str, Any]:
    stored: dict[str, Any] = {"kind": next(name for name in kinds if kinds[name] is type(part))}
    for name, value in vars(part).items():
        stored[name] = asdict(value) if isinstance(value, Band) else np.asarray(value).tolist()
    return stored


def part_from_json(stored: dict[str, Any], kinds: Mapping[str, type[Part]]) -> Part:
    """Raises KeyError, TypeError or ValueError if a field is missing or of the wrong sort."""
    kind = kinds[stored["kind"]]
    readers: dict[Any, Any] = {Band: _band, float: float, Floats: finite}
    return kind(**{field.name: readers[field.type](stored[field.name]) for field in fields(kind)})


def _band(stored: dict[str, Any]) -> Band:
    if not isinstance(stored["mains_guard"], bool):
        raise TypeError("mains_guard is neither true nor false")
    return Band(*(stored[field.name] for field in fields(Band)))


def finite(values: list) -> Floats:
    array = np.array(values, dtype=float)
    if not np.isfinite(array).all():
        raise ValueError("a number is not finite")
    return array
