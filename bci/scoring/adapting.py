"""What every version of the adaptive rule does: choose the signals, and follow the patient."""

from dataclasses import replace
from statistics import fmean

from bci.scoring.difficulty import Difficulty
from bci.scoring.rule import Rule, scored
from bci.setup import Setup
from foundation.events import Fatigue, Measured, PhaseCue

_FRESH = 5  # trials that set the reference, at the start and after each break
_RECENT = 4
_FALLEN_TO = 0.65
NO_EEG_EITHER = (
    "The affected side shows no voluntary EMG, and the protocol has no EEG over its "
    "motor cortex to score from. Add C3, Cz and C4 to signals.eeg."
)


class FatigueWatch:
    def __init__(self) -> None:
        self._efforts: list[float] = []

    def rested(self) -> None:
        self._efforts = []

    def fall(self, effort: float, floor: float) -> float | None:
        """The share of the fresh effort that is left, when it is time for a break."""
        self._efforts.append(max(effort, 0.0))
        if len(self._efforts) < _FRESH + _RECENT:
            return None
        fresh, recent = fmean(self._efforts[:_FRESH]), fmean(self._efforts[-_RECENT:])
        # Near the noise, efforts swing by this much for no reason.
        if recent > _FALLEN_TO * fresh or fresh - recent < floor:
            return None
        self.rested()
        return recent / fresh


class AdaptingRule(Rule):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._difficulty = Difficulty(setup, self.notes)
        self._fatigue = FatigueWatch()

    @property
    def signals(self) -> tuple[str, ...]:
        asked, assessment = self.setup.scoring.signal, self.assessment
        if asked == "eeg" or (assessment and not assessment.is_voluntary(self.setup.affected)):
            return ("eeg",)
        return ("emg", "eeg") if asked == "both" else ("emg",)

    def review(self) -> None:
        if self.signals == ("eeg",) and self.setup.scoring.signal != "eeg":
            self._tell("Scores come from the EEG, since the affected side shows no voluntary EMG.")

    def note_phase(self, phase: PhaseCue) -> None:
        if phase.scene == "break":
            self._fatigue.rested()

    def nudge(self, *, harder: bool) -> None:
        self._difficulty.nudge(self.signals, self._floor, harder=harder)

    def grade(self, trial: int, measured: Measured, floor: float, swing: float) -> Measured:
        """Score its effort, and adapt to that. Efforts can fall by `swing` for no reason."""
        assert measured.effort is not None
        graded = scored(measured, measured.effort, self._difficulty.begin(self.signals, floor))
        self._difficulty.adapt(self.signals, floor, trial, graded.score or 1)
        if (left := self._fatigue.fall(measured.effort, swing)) is not None:
            self.notes.append(Fatigue(trial, left))
        return graded

    def _floor(self) -> float:
        """The effort that doing nothing can reach."""
        raise NotImplementedError


def with_efforts(measured: Measured, efforts: dict[str, float]) -> Measured:
    """`efforts` are by signal. With both signals, both must show the effort."""
    emg, eeg, least = efforts.get("emg"), efforts.get("eeg"), min(efforts.values())
    return replace(measured, signal="+".join(efforts), emg_effort=emg, eeg_effort=eeg, effort=least)


def with_help(measured: Measured, healthy_effort: float) -> Measured:
    own = measured.effort if measured.emg_effort is None else measured.emg_effort
    return replace(measured, compensation=max(0.0, healthy_effort - max(0.0, own or 0.0)))
