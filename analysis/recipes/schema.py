"""A whole recipe. docs/research/recipes.md explains each setting."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from analysis.recipes.cleaning import Cleaning
from analysis.recipes.measures import Measures
from analysis.recipes.values import Labels, WideBand, Window
from foundation.settings.schema import Section, format_up_to, name_in, one_of
from foundation.settings.units import Duration, Frequency, Share, Voltage
from protocols.scenes import SCENE_KINDS
from protocols.schema import ScalpNames
from protocols.trials import ACTIVE, Name

FORMAT = 1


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
            if hasattr(settings, "conditions"):
                names += settings.conditions
                names += [
                    n for contrast in getattr(settings, "compare", ()) or () for n in contrast
                ]
        return [name for name in dict.fromkeys(names) if name not in self.groups]
