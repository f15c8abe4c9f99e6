"""What the kernels and the cleaners accept."""

import math
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from foundation.errors import UserError
from foundation.signals import Floats


class SignalError(UserError, ValueError):
    """A signal or setting that a method cannot use. A ValueError too, as numpy users expect."""


def checked_signal(
    values: ArrayLike, method: str, *, shortest: int, axes: tuple[str, ...] | None = None
) -> Floats:
    """The values as finite, contiguous floats, with at least `shortest` along the last axis."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError(given.dtype)
        signal = np.asarray(given, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise SignalError(f"{method} needs real numbers, in rows of one length.") from error
    if axes and (signal.ndim != len(axes) or signal.shape[-2] == 0):
        raise SignalError(f"{method} needs the shape ({', '.join(axes)}), found {signal.shape}.")
    if signal.ndim == 0 or signal.shape[-1] < shortest:
        raise SignalError(
            f"{method} needs at least {shortest} samples, found the shape {signal.shape}. "
            "Give it a longer signal, with time along the last axis."
        )
    if np.ma.is_masked(values) or not np.isfinite(signal).all():
        raise SignalError(
            f"{method} cannot use NaN, infinite or masked samples. Leave those stretches out."
        )
    return signal


def checked_count(value: object, name: str, lowest: int, highest: float = math.inf) -> int:
    if not (isinstance(value, Integral) and lowest <= int(value) <= highest):
        allowed = f"from {lowest} to {highest}" if highest < math.inf else f"of {lowest} or more"
        raise SignalError(f"`{name}` must be a whole number {allowed}, found {value!r}.")
    return int(value)


def checked_number(value: object, name: str, above: float = 0, below: float = math.inf) -> float:
    if not (isinstance(value, Real) and above < float(value) < below):
        allowed = f"between {above:g} and {below:g}" if below < math.inf else f"above {above:g}"
        raise SignalError(f"`{name}` must be a number {allowed}, found {value!r}.")
    return float(value)
