"""What is wrong with a live signal just now, so badly that the session should wait."""

from collections.abc import Iterable, Sequence

from bci.live.electrodes import ElectrodeWatch
from bci.samples.cadence import SILENCE
from bci.setup import Setup, used_montage
from devices.amplifiers.source import Source
from foundation.signals import Chunk

_SILENT = "no signal from the amplifier; check its power and cable, or restart its LSL program"
_MOST_NAMED = 4
_FEWEST_TO_SPARE_ONE = 6


def can_spare(setup: Setup, dead: Sequence[str]) -> bool:
    """The EEG's scores leave out one dead electrode by themselves, and say so."""
    return setup.rule_version > 1 and spares(setup.signals.eeg, dead)


def spares(eeg: Sequence[str], dead: Sequence[str]) -> bool:
    return len(eeg) >= _FEWEST_TO_SPARE_ONE and len(dead) == 1 and dead[0] in eeg


class SignalFaults:
    def __init__(self, source: Source, setup: Setup, known_dead: Iterable[str] = ()) -> None:
        self._source, self._setup = source, setup
        used = used_montage(setup.montage, setup.signals)
        self._watches = [ElectrodeWatch(modality, group) for modality, group in used.items()]
        self._waived = set(known_dead)
        self._dead: dict[str, str] = {}

    def add(self, chunk: Chunk) -> None:
        for watch in self._watches:
            if watch.stream == chunk.stream:
                watch.add(chunk)

    def waive(self) -> list[str]:
        """Go on without the electrodes that are dead now, and say which those are."""
        names = list(self._dead)
        self._waived = self._waived | set(names)
        return names

    def fault(self, age: float, *, eeg_is_scored: bool = False) -> str:
        """`age` is that of the newest sample. A recording is taken as it is."""
        if self._source.follows_a_script:
            return ""
        if age > SILENCE:
            self._dead = {}
            return self._source.fault or _SILENT
        dead = {name: words for watch in self._watches for name, words in watch.dead().items()}
        self._dead = {name: words for name, words in dead.items() if name not in self._waived}
        if not self._dead or (eeg_is_scored and can_spare(self._setup, list(dead))):
            return ""
        names = list(self._dead)
        what, _, remedy = self._dead[names[0]].partition(", ")
        listed = ", ".join(names) if len(names) <= _MOST_NAMED else f"{len(names)} electrodes"
        verb = "is" if len(names) == 1 else "are"
        return f"{listed} {verb} {what}; {remedy}, or resume to go on without"
