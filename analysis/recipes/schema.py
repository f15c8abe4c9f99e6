"""A whole recipe. docs/research/recipes.md explains each setting."""

from collections.abc import Sequence
from itertools import chain
from typing import Annotated

from pydantic import Field

from analysis.recipes.measures import Measure, Measures
from analysis.recipes.values import Labels, WideBand, Window
from foundation.settings.schema import Section, format_up_to, name_in, one_of
from foundation.settings.units import Duration, Frequency, Share, Voltage
from protocols.scenes import SCENE_KINDS
from protocols.schema import ScalpNames
from protocols.trials import ACTIVE, Name

FORMAT = 1


class Step(Section):
    only: Labels = ()  # conditions or groups; by default all


class MemdStep(Step):
    as_published: bool = False


class Eyes(Section):
    as_published: bool = False


class Atar(Step):
    beta: Annotated[float, Field(gt=0, le=1)] = 0.1
    k1: Annotated[Voltage, Field(gt=0)] = 8e-6
    k2: Annotated[Voltage, Field(gt=0)] = 35e-6
    packets: bool = True


class Cleaning(Section):
    """In their order, with the filter before `eyes`. docs/research/kernels.md has the methods."""

    muscle: MemdStep | None = None
    movement: MemdStep | None = None
    eyes: Eyes | None = None
    atar: Atar | None = None


class Selector(Section):
    """Which of a session's trials make a condition. All that is given must hold."""

    trials: Annotated[Labels, Field(min_length=1)]
    patient: Annotated[str, one_of("rests", "watches", *ACTIVE)] | None = None
    show: Annotated[str, name_in(SCENE_KINDS)] | None = None
    block: str | None = None


class TrialSettings(Section):
    zero: Annotated[str, one_of("cue", "emg onset", "start of the recording")] = "cue"
    task: Window | None = None  # by default, for as long as the task lasted
    baseline: Window | None = None
    epochs: Annotated[Duration, Field(ge=0.5, le=60)] | None = None
    reject_above: Annotated[Voltage, Field(ge=1e-6)] | None = None  # peak to peak
    draw: Annotated[int, Field(ge=2)] | None = None


class Recipe(Section):
    format: Annotated[int, format_up_to(FORMAT)] = 1
    title: Annotated[str, Field(min_length=1)] = "Untitled recipe"
    description: str = ""
    channels: ScalpNames = ()
    sites: Annotated[ScalpNames, Field(min_length=1, max_length=6)] = ("C3", "Cz", "C4")
    rate: Annotated[Frequency, Field(ge=100, le=2000)] = 200.0
    filter: WideBand = (1.0, 40.0)
    filter_order: Annotated[int, Field(ge=1, le=8)] = 4
    reference: Annotated[str, one_of("average", "as recorded")] = "average"
    clean: Cleaning = Cleaning()
    conditions: dict[Name, Selector] = {}
    groups: dict[Name, Annotated[Labels, Field(min_length=1)]] = {}
    trials: TrialSettings = TrialSettings()
    align_hemispheres: bool = True
    significance: Annotated[Share, Field(ge=0.0001, le=0.2)] = 0.05
    seed: Annotated[int, Field(ge=0, le=2**31)] = 0
    measures: Measures

    def sites_among(self, channels: Sequence[str]) -> list[str]:
        """The recipe's sites or, for a cap that has none of them, its first channels."""
        return list(self.sites if set(self.sites) & set(channels) else channels[:4])

    def members(self, name: str) -> Sequence[str]:
        """The conditions of a group, which may hold groups above it; a condition is its own."""
        found: dict[str, list[str]] = {}
        for group, names in self.groups.items():
            found[group] = [member for inner in names for member in found.get(inner, [inner])]
        return found.get(name, [name])

    def named_conditions(self) -> list[str]:
        """Each condition that the recipe speaks of, as it spells it."""
        names = [*self.conditions, *(name for group in self.groups.values() for name in group)]
        for settings in self.measures.chosen().values():
            if isinstance(settings, Measure):
                names += chain(settings.conditions, *(settings.compare or ()))
        return [name for name in dict.fromkeys(names) if name not in self.groups]
