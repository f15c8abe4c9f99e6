"""The scikit-learn classifier that every decoder is, and the kinds of option that it takes."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache
from typing import Annotated, Any, ClassVar, Self, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field, TypeAdapter, ValidationError
from scipy.special import expit, log_expit, softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from bci.decoders.inputs import (
    DecoderInputError,
    check_rate,
    check_variation,
    checked_epochs,
    checked_labels,
    each_against_the_rest,
)
from bci.decoders.model import Model
from bci.decoders.training import Training
from foundation.signals import Floats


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
T = TypeVar("T")
Some = Annotated[tuple[T, ...], Field(min_length=1)]


@dataclass_transform(kw_only_default=True, eq_default=False)
@dataclass(eq=False, repr=False)
class EpochClassifier(ClassifierMixin, BaseEstimator):
    """Classifies unfiltered EEG of shape (trials, channels, times), sampled at `sfreq` Hz.

    A subclass's annotated attributes are its options: the keywords of its constructor.
    """

    uses_modes: ClassVar[bool] = False  # whether X may also be MEMD modes
    published: ClassVar[Mapping[str, Any]] = {}  # the paper's options, where the defaults differ
    sfreq: float

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        dataclass(cls, kw_only=True, eq=False, repr=False)

    def check_options(self) -> None:
        """Hold each option against its annotation."""
        kinds: dict[str, Any] = {field.name: field.type for field in fields(self)}
        for name, value in self.get_params().items():
            try:
                _adapter(kinds[name]).validate_python(plain(value), strict=True)
            except ValidationError as error:
                reasons = "; or ".join(dict.fromkeys(each["msg"] for each in error.errors()))
                raise DecoderInputError(
                    f"The option `{name}` cannot be {value!r}. {reasons}."
                ) from None

    def decision_function(self, X: ArrayLike) -> Floats:
        """Log odds: (trials,) of `classes_[1]`, or (trials, classes) with more than two."""
        raise NotImplementedError

    def predict_proba(self, X: ArrayLike) -> Floats:
        """(trials, classes)."""
        decisions = self.decision_function(X)
        if decisions.ndim == 1:
            return expit(np.outer(decisions, [-1, 1]))
        return softmax(log_expit(decisions), axis=1)

    def predict(self, X: ArrayLike) -> np.ndarray:
        decisions = self.decision_function(X)
        return self.classes_[1 * (decisions > 0) if decisions.ndim == 1 else decisions.argmax(1)]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags


class Decoder(EpochClassifier):
    """A classifier that can run live.

    A subclass fits two classes. Of more, each is fitted against the rest.
    """

    def _fit_model(self, training: Training) -> Model:
        raise NotImplementedError

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Rows with the same value in `groups` are crops of one trial, and stay together."""
        check_rate(self.sfreq)
        epochs = checked_epochs(X, self.sfreq)
        classes, labels, trials = checked_labels(y, groups, len(epochs))
        check_variation(epochs)
        self.models_ = [
            self._fit_model(Training(epochs, positive, trials, float(self.sfreq)))
            for positive in each_against_the_rest(labels)
        ]
        self.classes_ = classes
        return self

    def decision_function(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        decisions = [model.decision(X) for model in self.models_]
        return decisions[0] if len(decisions) == 1 else np.column_stack(decisions)

    def export(self) -> Model:
        """The model to run live and to store. A decision above zero means `classes_[1]`."""
        check_is_fitted(self)
        if len(self.classes_) != 2:
            raise DecoderInputError(
                f"Only a decoder of two classes can be exported, found {len(self.classes_)}."
            )
        return self.models_[0]


@cache
def _adapter(annotation: Any) -> TypeAdapter:
    return TypeAdapter(annotation)


def plain(value: Any) -> Any:
    """The value with Python's numbers for numpy's, and tuples for lists and arrays."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return tuple(map(plain, value)) if isinstance(value, list | tuple) else value
