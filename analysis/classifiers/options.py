"""The kinds of value that a classifier's options take, and their check."""

from dataclasses import fields
from functools import cache
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field, TypeAdapter, ValidationError

from bci.decoders.epochs import DecoderInputError


def _rising(band: tuple[float, float]) -> tuple[float, float]:
    if band[0] >= band[1]:
        raise ValueError("the lower edge must come first")
    return band


Count = Annotated[int, Field(ge=1)]
Seed = Annotated[int, Field(ge=0, lt=2**32)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Share = Annotated[float, Field(ge=0, lt=1)]
Edges = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]  # Hz

_adapter = cache(TypeAdapter)


def plain(value: Any) -> Any:
    """The value with Python's numbers for numpy's, and tuples for lists and arrays."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return tuple(map(plain, value)) if isinstance(value, list | tuple) else value


def check_options(classifier: Any) -> None:
    """Hold each field of the dataclass against its annotation."""
    for field in fields(classifier):
        value = getattr(classifier, field.name)
        try:
            _adapter(field.type).validate_python(plain(value), strict=True)
        except ValidationError as error:
            reasons = "; or ".join(dict.fromkeys(each["msg"] for each in error.errors()))
            raise DecoderInputError(
                f"The option `{field.name}` cannot be {value!r}. {reasons}."
            ) from None
