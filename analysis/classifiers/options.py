"""The kinds of value that a classifier's options take, and their check."""

from dataclasses import fields, is_dataclass
from functools import cache
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, TypeAdapter, ValidationError

from bci.decoders.inputs import DecoderInputError


def _rising(band: tuple[float, float]) -> tuple[float, float]:
    if band[0] >= band[1]:
        raise ValueError("the lower edge must come first")
    return band


Count = Annotated[int, Field(ge=1)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Share = Annotated[float, Field(ge=0, lt=1)]
Edges = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]  # Hz
Weight = Annotated[float, Field(ge=0, allow_inf_nan=False)]

# The live decoders are no dataclasses, and in a session their options are never a user's.
_LIVE_OPTIONS: dict[str, Any] = {
    "band": Edges,
    "bands": Annotated[tuple[Edges, ...], Field(min_length=1)],
    "C": Positive,
    "costs": Annotated[tuple[Positive, ...], Field(min_length=1)],
    "diagonal": Weight | None,
    "gammas": Annotated[tuple[Positive, ...], Field(min_length=1)],
    "n_features": Count,
    "n_filters": Count,
    "penalty": Positive,
    "sfreq": Positive,
    "sharpening": Weight,
}


@cache
def _adapter(annotation: Any) -> TypeAdapter:
    return TypeAdapter(annotation)


def plain(value: Any) -> Any:
    """The value with Python's numbers for numpy's, and tuples for lists and arrays."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return tuple(map(plain, value)) if isinstance(value, list | tuple) else value


def check_options(classifier: Any) -> None:
    """Hold each option against its annotation."""
    kinds = _LIVE_OPTIONS
    if is_dataclass(type(classifier)):
        kinds = {field.name: field.type for field in fields(classifier)}
    for name, value in classifier.get_params().items():
        try:
            _adapter(kinds[name]).validate_python(plain(value), strict=True)
        except ValidationError as error:
            reasons = "; or ".join(dict.fromkeys(each["msg"] for each in error.errors()))
            raise DecoderInputError(
                f"The option `{name}` cannot be {value!r}. {reasons}."
            ) from None
