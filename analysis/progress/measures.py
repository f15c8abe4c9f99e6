"""The measures that are followed through a course, and how each is put into words."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    title: str
    unit: str
    meaning: str
    rise: str = "rose"
    fall: str = "fell"
    proportional: bool = False  # it changes by factors, so its trend is fitted to logarithms
    judged: bool = True  # whether a trend is tested
    digits: int = 0

    def written(self, value: float, *, signed: bool = False) -> str:
        number = round(value, self.digits) + 0.0  # no "-0"
        return f"{number:{'+' * signed}.{self.digits}f}".replace("-", "−")

    def with_unit(self, value: float) -> str:
        return f"{self.written(value)}{' ' * (len(self.unit) > 1)}{self.unit}"


MEASURES = {
    "strength": Measure(
        "Affected side's strength",
        "µV",
        "EMG during a fist. It also depends on where the electrodes sit. Bars: 95% interval over "
        "the fists.",
        proportional=True,
        digits=1,
    ),
    "symmetry": Measure(
        "Symmetry",
        "%",
        "The affected fist's EMG as a share of the healthy one's. Bars: 95% interval over the "
        "fists.",
        proportional=True,
    ),
    "erd": Measure(
        "Motor rhythms (ERD)",
        "%",
        "How their power changes with effort, over the hemisphere opposite the affected side. "
        "Further below zero is a stronger response. Bars: 95% interval over trials.",
        rise="weakened",
        fall="deepened",
    ),
    "laterality": Measure(
        "Laterality of the ERD",
        "",
        "Above zero, the hemisphere opposite the affected side leads. Bars: 95% interval over "
        "trials.",
        digits=2,
    ),
    "decoder": Measure(
        "Decoder accuracy",
        "%",
        "Imagery told from rest, on trials that the decoder had not seen. Bars: 95% interval. "
        "Grey dashes: what guessing can reach.",
    ),
    # Each session starts where the last one ended, so this climbs at first for every patient.
    "difficulty": Measure(
        "Difficulty",
        "%",
        "The effort needed for two points, on that day's own scale. It follows the patient, "
        "and is no measure of recovery. Bars: lowest to highest in the session.",
        judged=False,
    ),
}
