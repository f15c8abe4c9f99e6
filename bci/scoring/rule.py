"""What a scoring rule offers. The engine tells it what happens, and asks it for results."""

from dataclasses import dataclass, field, replace

from bci.eeg.fitted.fitting import FitJob
from bci.emg.assessment import Assessment
from bci.emg.stream import Strengths
from bci.scoring.effort import Drive
from bci.setup import Setup
from foundation.channels import Side, other_side
from foundation.events import Advice, DecoderFit, Finding, Measured, PhaseCue, TrialCue
from foundation.montage import Modality
from foundation.signals import Chunk

Thresholds = tuple[float, float]  # the efforts from which 2 and 3 points are earned


@dataclass(frozen=True)
class Level:
    """The effort just now."""

    effort: float
    thresholds: Thresholds
    held: str = ""  # an artifact, for which the feedback stands still
    noise: float | None = None  # the effort that rest alone can reach, if the rule knows
    parts: dict[str, float] = field(default_factory=dict)  # of 'affected', 'healthy' and 'eeg'
    moved: float = 0.0  # how far effort has driven the limb, as a share of all driven phases
    speed: float = 0.0  # of `moved`, a second


def scored(measured: Measured, effort: float, thresholds: Thresholds) -> Measured:
    two, three = thresholds
    score = 1 + sum(effort >= threshold for threshold in thresholds)
    return replace(
        measured, score=score, effort=effort, two_points_from=two, three_points_from=three
    )


def with_strengths(strengths: Strengths | None, affected: Side) -> Measured:
    if not strengths:
        return Measured()
    weak, strong = strengths[affected], strengths[other_side(affected)]
    return Measured(affected_uv=1e6 * weak, healthy_uv=1e6 * strong)


class Rule:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.notes: list[Finding] = []  # events for the engine to take away

    @property
    def assessment(self) -> Assessment | None:
        raise NotImplementedError

    @property
    def signals(self) -> tuple[str, ...]:
        """What scores come from, as far as is known yet."""
        return ("emg",)

    @property
    def facts(self) -> frozenset[str]:
        """Those of a block's `only_if` and `skip_if` that hold."""
        return frozenset()

    @property
    def wanted_fit(self) -> FitJob | None:
        return None

    def add(self, modality: Modality, chunk: Chunk, *, after_gap: bool) -> None:
        raise NotImplementedError

    def advance(self, now: float) -> None:
        """Every needed signal has arrived up to this time."""

    def forget_before(self, modality: Modality, moment: float) -> None:
        raise NotImplementedError

    def note_phase(self, phase: PhaseCue) -> None:
        """A phase has been shown."""

    def measure(self, trial: TrialCue) -> Measured:
        raise NotImplementedError

    def finish_assessment(self) -> None:
        """Only a finished one that can be believed is used, or handed on to later days."""
        raise NotImplementedError

    def finish_calibration(self) -> None:
        """A block of calibration trials is over."""

    def finish_efforts(self) -> None:
        """A block of scored trials is over."""

    def adopt(self, outcome: DecoderFit) -> None:
        """The wanted fit is done."""

    def review(self) -> None:
        """The session starts, or its assessment is complete."""

    def nudge(self, *, harder: bool) -> None:
        """The therapist asks for another difficulty."""
        self._tell(f"The {self.setup.scoring.rule} rule has fixed thresholds, so they stay.")

    def lacks(self) -> str:
        """Why nothing can be scored, and what to do; or nothing."""
        if self.assessment or "emg" not in self.signals:
            return ""
        return (
            "No trial of rest, or of one side's fist, was valid, so nothing can be scored. "
            "The report says why they were void; mend that and start again."
        )

    def level(self) -> Level | None:
        raise NotImplementedError

    def drives(self, since: float, now: float) -> list[Drive]:
        """The limb answers any effort that clears the noise, however hard points have become."""
        level = self.level()
        works = level and not level.held and level.effort >= (level.noise or level.thresholds[0])
        return [(now, float(bool(works)))]

    def _tell(self, text: str) -> None:
        self.notes.append(Advice(text))
