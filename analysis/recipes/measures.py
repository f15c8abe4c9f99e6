"""Each measure's settings. Its name here is that of its modules in `measures` and `chapters`."""

from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from analysis.recipes.values import Contrast, Contrasts, Labels, Span, WideBand, Window
from foundation.errors import suggest
from foundation.settings.schema import Names, Section, one_of, raise_any
from foundation.settings.units import Duration
from protocols.schema import ScalpNames
from protocols.trials import Name

Bands = Annotated[dict[Name, WideBand], Field(min_length=1)]
Pair = Annotated[ScalpNames, Field(min_length=2, max_length=2)]
Method = Annotated[str, one_of("ranks", "t", "anova")]


def _two(contrast: tuple[str, ...]) -> tuple[str, ...]:
    if len(contrast) != 2:
        raise ValueError("this compares two things. Write them as in first vs second.")
    return contrast


class Measure(Section):
    conditions: Labels = ()  # those shown, in their order; by default all
    compare: Contrasts | None = None  # by default each pair


class BandPower(Measure):
    bands: Bands = {"alpha": (8.0, 12.0), "beta": (12.0, 30.0)}
    window: Annotated[str, one_of("hann", "hamming")] = "hann"
    zero_padding: Annotated[int, Field(ge=1, le=16)] = 1  # times the epoch's length
    integral: Annotated[str, one_of("trapezoid", "simpson")] = "trapezoid"
    entropy: bool = False
    scale: Annotated[str, one_of("mean", "min-max")] = "mean"
    test: Method = "ranks"
    test_over_channels: bool = False


class Erd(Measure):
    bands: Bands = {"mu": (8.0, 13.0), "beta": (14.0, 30.0), "mu and beta": (8.0, 30.0)}
    smoothing: Annotated[Duration, Field(ge=0.05, le=2)] = 0.25
    laterality: bool = True
    relative_to: str | None = None  # a condition
    minimum: Annotated[Contrast, AfterValidator(_two)] | None = None  # the second sets the mark
    minimum_at: ScalpNames = ("Cz",)
    test: Method = "t"


class TimeFrequency(Measure):
    band: WideBand = (5.0, 35.0)


class Coherence(Measure):
    bands: Bands = {"alpha": (8.0, 13.0), "beta": (14.0, 30.0)}
    test: Method = "t"


class Complexity(Measure):
    bands: Bands = {
        "delta": (0.5, 4.0), "theta": (4.0, 8.0), "alpha": (8.0, 13.0), "beta": (13.0, 30.0),
    }  # fmt: skip
    sample_order: Annotated[int, Field(ge=1, le=5)] = 2
    sample_tolerance: Annotated[float, Field(ge=0.01, le=1)] = 0.2  # standard deviations
    permutation_order: Annotated[int, Field(ge=2, le=6)] = 3
    permutation_delay: Annotated[int, Field(ge=1, le=20)] = 1
    pairs: tuple[Pair, ...] = ()  # by default each channel with the next
    patterns: Annotated[Contrast, AfterValidator(_two)] | None = None
    test: Method = "anova"
    test_pooled: bool = False
    if_variances_differ: Annotated[str, one_of("welch", "brown-forsythe", "mann-whitney")] = "welch"


class Decoding(Measure):
    decoders: Annotated[Names, Field(min_length=1)] = ("default",)
    folds: Annotated[int, Field(ge=2, le=20)] = 5
    split_by: Annotated[str, one_of("trial", "patient")] = "trial"
    windows: dict[Name, Window] = {}
    subsets: dict[Name, ScalpNames] = {}
    as_published: bool = False  # the papers' training, which takes a CPU far longer
    max_epochs: Annotated[int, Field(ge=1, le=10_000)] | None = None
    patience: Annotated[int, Field(ge=1, le=1000)] | None = None
    test: Method = "t"

    @field_validator("decoders")
    @classmethod
    def _known(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        from analysis.classifiers.catalogue import CLASSIFIERS

        raise_any(
            ((index,), f"there is no decoder '{name}'. {suggest(name, CLASSIFIERS)}")
            for index, name in enumerate(names)
            if name.casefold() not in CLASSIFIERS
        )
        return tuple(dict.fromkeys(name.casefold() for name in names))


class Effort(Measure):
    test: Method = "ranks"


class Questions(Section):
    compare: Annotated[Contrast, AfterValidator(_two)] | None = None  # questions on one scale


class Measures(Section):
    """In the report's order."""

    effort: Effort | None = None
    erd: Erd | None = None
    time_frequency: TimeFrequency | None = None
    band_power: BandPower | None = None
    coherence: Coherence | None = None
    complexity: Complexity | None = None
    decoding: Decoding | None = None
    questions: Questions | None = None

    def chosen(self) -> dict[str, Section]:
        return {name: settings for name, settings in self if settings is not None}

    def all_bands(self) -> dict[tuple[str, ...], Span]:
        """Each by its keys under `measures`."""
        found: dict[tuple[str, ...], Span] = {}
        for name, settings in self.chosen().items():
            for band, span in getattr(settings, "bands", {}).items():
                found[name, "bands", band] = span
            if isinstance(settings, TimeFrequency):
                found[name, "band"] = settings.band
        return found
