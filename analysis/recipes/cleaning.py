"""The settings of each way of cleaning. docs/research/kernels.md explains the methods."""

from typing import Annotated

from pydantic import Field

from analysis.recipes.values import Labels
from foundation.settings.schema import Section
from foundation.settings.units import Voltage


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
    """In the order in which they run. The recipe's filter comes before `eyes`."""

    muscle: MemdStep | None = None
    movement: MemdStep | None = None
    eyes: Eyes | None = None
    atar: Atar | None = None
