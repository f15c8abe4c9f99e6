"""How the patient's virtual body looks."""

from dataclasses import dataclass
from typing import Literal

Sex = Literal["female", "male"]
SkinTone = Literal["pale", "light", "medium", "tan", "brown", "dark"]


@dataclass(frozen=True)
class Appearance:
    sex: Sex | None = None  # None gives a body halfway between
    age: int = 60  # years
    skin: SkinTone = "medium"
