"""What can be wrong with a lead, in words for the therapist."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.emg.stretches import Stretch
from foundation.events import BadChannel, Finding
from foundation.signals import Floats

_FORGOTTEN = 120.0  # seconds without a fault, after which its return is a new one
# A disturbance is named from this size in volts, and this many times the muscle's size.
_HUM, _MOVEMENT, _SPIKES = (30e-6, 1.0), (50e-6, 6.0), (10e-6, 5.0)
_HUM_LEAVES = 0.05
_SAME_PITCH = 0.5  # Hz

_NEW_ELECTRODES = "clean the skin, and put on fresh electrodes"


@dataclass(frozen=True)
class Fault:
    cause: str
    remedy: str


MISSING = Fault("missing samples", "Check its cable and the wireless link.")
FLAT = Fault("flat signal", "Check that it is plugged in, and that its electrodes stick.")
HUM = Fault(
    "hum",
    "Press on its electrodes and the ground electrode, and move chargers, motors and power "
    "cables away from its cable.",
)
MOVEMENT = Fault("cable movement", "Tape its cable to the arm, with a slack loop.")
SPIKES = Fault(
    "spikes", f"Check its plug and route its cable away from the chest; or {_NEW_ELECTRODES}."
)
NOISE = Fault("noise", f"Check its plug, {_NEW_ELECTRODES}.")
CLIPPING = Fault(
    "clipping",
    "Lower the amplifier's gain, or widen its range, and assess again. Until then its strength "
    "is an estimate.",
)
OVERLOAD = Fault(
    "clipping from interference",
    "Press on its electrodes and the ground electrode, tape its cable, or lower the gain.",
)
TONE = Fault(
    "raised tone",
    "Support the arm, and let it relax between trials: only what rises above the pauses counts. "
    f"If the arm is slack, {_NEW_ELECTRODES}.",
)
CROSSED = Fault(
    "signal from the other arm",
    "Follow its cable to the arm, swap it with the other arm's, and assess again.",
)
MIRRORED = Fault(
    "activity that follows the healthy arm",
    "Check that it is on the affected arm. If so, this is a mirror movement, which earns nothing.",
)
SILENT = Fault("no response to the fist", "Check that it lies on the muscle, and assess again.")
TOO_LARGE = Fault(
    "EMG far above the fist",
    "Check for a loose electrode or a spasm. If the arm has become that much stronger, assess "
    "again.",
)

LeadFaults = list[Fault | None]  # one for each lead


def unreadable(stretch: Stretch) -> LeadFaults:
    return [
        MISSING if missing else FLAT if flat else OVERLOAD if overloaded else None
        for missing, flat, overloaded in zip(
            stretch.missing, stretch.flat, stretch.overloaded, strict=True
        )
    ]


def in_words(names: Sequence[str], faults: Sequence[Fault | None]) -> str:
    """Why a trial is void."""
    leads: dict[Fault, list[str]] = {}
    for name, fault in zip(names, faults, strict=True):
        if fault:
            leads.setdefault(fault, []).append(name)
    if set(leads) == {MISSING}:
        return "samples are missing"
    return " and ".join(f"{fault.cause} on {', '.join(on)}" for fault, on in leads.items())


class Messenger:
    """Names each fault of each lead once, for as long as it lasts."""

    def __init__(self, names: Sequence[str], notes: list[Finding]) -> None:
        self._names = names
        self._notes = notes
        self._last_seen: dict[tuple[int, Fault], float] = {}

    def tell(self, faults: Sequence[Fault | None], now: float) -> None:
        for lead, fault in enumerate(faults):
            # Samples that every lead lacks are the link's fault, which the engine reports.
            if fault and set(faults) != {MISSING}:
                self._tell(lead, fault, now)

    def tell_disturbances(self, stretches: Sequence[Stretch], now: float) -> None:
        """Those that are taken out or made up for, so that the lead still counts."""
        # What is left of a large hum is not a second fault.
        size = np.array([np.maximum(s.size, _HUM_LEAVES * s.hum.volts) for s in stretches])

        def large(volts: list[Floats], limits: tuple[float, float]) -> Floats:
            return np.mean(volts > np.maximum(limits[0], limits[1] * size), axis=0)

        # Movement has peaks too, but they do not stay in one place.
        pitches = np.array([stretch.hum.pitch for stretch in stretches])
        pitch = np.median(pitches, axis=0)
        steady = (np.abs(pitches - pitch) < _SAME_PITCH) & [
            s.hum.volts > s.movement for s in stretches
        ]
        shares = {
            HUM: large(
                [s.hum.volts * same for s, same in zip(stretches, steady, strict=True)], _HUM
            ),
            MOVEMENT: large([stretch.movement for stretch in stretches], _MOVEMENT),
            SPIKES: large([stretch.spikes for stretch in stretches], _SPIKES),
            CLIPPING: np.mean([stretch.clipped for stretch in stretches], axis=0),
        }
        spoilt = np.any([stretch.unusable for stretch in stretches], axis=0)
        for fault, share in shares.items():
            for lead in np.flatnonzero((share > 0.5) & ~spoilt):
                self._tell(int(lead), fault, now, f" at {pitch[lead]:.0f} Hz" * (fault is HUM))

    def _tell(self, lead: int, fault: Fault, now: float, detail: str = "") -> None:
        if now - self._last_seen.get((lead, fault), -np.inf) > _FORGOTTEN:
            name = self._names[lead]
            self._notes.append(BadChannel("emg", name, fault.cause + detail, fault.remedy))
        self._last_seen[lead, fault] = now
