"""A rig says what is plugged in. docs/setup/rigs.md explains each setting."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, SerializeAsAny

from devices.amplifiers.catalogue import SOURCE_KINDS, SourceSettings, source_class
from devices.markers.spec import MarkersSpec
from devices.vibrators.spec import VibratorSpec
from foundation.channels import muscle_name
from foundation.lsl import Network
from foundation.montage import Pair
from foundation.settings.document import Document, Place, plain_key
from foundation.settings.library import Library, with_overrides
from foundation.settings.schema import (
    Found,
    Names,
    Section,
    format_up_to,
    name_in,
    one_of,
    validate,
    validate_part,
)
from foundation.settings.units import Duration, Frequency, Share, Voltage, volts_per
from foundation.signals import Origin

FORMAT = 1
RIGS = Library("rig", Path(__file__).parent / "rigs")
_MAINS = {"50 Hz": (50.0,), "60 Hz": (60.0,), "both": (50.0, 60.0)}


def _voltage_unit(unit: str) -> str:
    if volts_per(unit) is None:
        raise ValueError(f"'{unit}' is not a unit of voltage. Write V, mV or uV.")
    return unit


def _muscle(label: str) -> str:
    if not (name := muscle_name(label)):
        raise ValueError(f"'{label}' is not a muscle with its side. Write one such as FCR_L.")
    return name


def _spaced(value: Any) -> Any:
    digits = str(value).casefold().removesuffix("hz").strip()
    return f"{digits} Hz" if digits.isdigit() else value


def _one_or_more(value: Any) -> Any:
    return ([value] if value else []) if isinstance(value, str) else value


def _numbers(value: Any) -> Any:
    return value.replace(",", " ").split() if isinstance(value, str) else value


Count = Annotated[int, Field(ge=1)]
Unit = Annotated[str, AfterValidator(_voltage_unit)]


class StreamSpec(Section):
    """How to recognise one LSL stream, and what it does not say about itself."""

    name: Annotated[tuple[str, ...], BeforeValidator(_one_or_more)] | None = None
    type: str | None = None
    source_id: str | None = None
    channel_count: Annotated[tuple[Count, ...], BeforeValidator(_numbers)] | None = None
    optional: bool = False
    channels: Names | None = None
    inputs: Names | None = None  # as `channels`, but for as many as both the list and stream have
    unit: Unit | None = None
    latency: Duration = 0.0

    def _mistakes(self) -> Found:
        if not (self.name or self.type or self.source_id):
            yield (), "nothing identifies this stream. Give its name, type or source_id."
        elif self.channels and self.inputs:
            yield (), "'channels' and 'inputs' both name channels. Set one of them to none."

    @property
    def names(self) -> tuple[str, ...]:
        return self.name or ()


class Electrodes(Section):
    electrode: str
    against: str | None = None

    def _mistakes(self) -> Found:
        if self.against and self.against.casefold() == self.electrode.casefold():
            yield (), "an electrode against itself is always zero. Name another one."


class SimulatedPatient(Section):
    ability: Share = 0.7
    fatigue: Share = 0.0  # of the strength left, lost in each minute of effort
    compensation: Share = 0.1
    # Shares of the rhythms' full fall, which come with no effort at all.
    watching: Share = 0.2
    vibration: Share = 0.2
    # Standard deviations of the logarithm of mu's amplitude; see benchmarks/simulator.py.
    eeg_spread: Share = 0.25
    eeg_drift: Share = 0.08
    healthy_fist: Voltage = 120e-6
    affected_fist: Voltage = 30e-6
    resting_emg: Voltage = 4e-6
    mains_noise: Voltage = 5e-6
    blinks_a_minute: Annotated[int, Field(ge=0, le=120)] = 10
    eeg_rate: Annotated[Frequency, Field(ge=125, le=10_000)] = 250.0
    emg_rate: Annotated[Frequency, Field(ge=250, le=10_000)] = 1000.0


class Replay(Section):
    file: str
    unit: Unit | None = None
    rate: Frequency | None = None
    channels: Names | None = None


class _SourceName(Section):
    kind: Annotated[str, name_in(SOURCE_KINDS)]


def _settings_of_its_kind(value: Any) -> Any:
    if not isinstance(value, dict):
        return value if isinstance(value, SourceSettings) else validate_part(_SourceName, value)
    values = {plain_key(key): setting for key, setting in value.items()}
    kind = validate_part(_SourceName, {key: values[key] for key in values.keys() & {"kind"}}).kind
    return validate_part(source_class(kind).Settings, values | {"kind": kind})


class Sound(Section):
    device: str | None = None  # part of its name; numbers move when a USB device is replugged


class Headset(Section):
    wear_sensor: bool = True  # pause while the headset says that no one wears it


def _computers(names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        if not re.fullmatch(r"[A-Za-z0-9]([A-Za-z0-9._-]{0,251}[A-Za-z0-9])?", name):
            raise ValueError(f"'{name}' is no computer's name or IPv4 address. Leave out any port.")
    return names


Peers = Annotated[Names, AfterValidator(_computers)]


class Rig(Section):
    format: Annotated[int, format_up_to(FORMAT)] = 1
    title: str = "Untitled rig"
    mains: Annotated[str, one_of(*_MAINS), BeforeValidator(_spaced)] = "both"
    network: Annotated[str, one_of("this machine", "lab")] = "this machine"
    peers: Peers | None = None
    streams: dict[str, StreamSpec] = {}
    simulated: SimulatedPatient | None = None
    replay: Replay | None = None
    source: (
        Annotated[SerializeAsAny[SourceSettings], BeforeValidator(_settings_of_its_kind)] | None
    ) = None
    emg: dict[Annotated[str, AfterValidator(_muscle)], Electrodes] = {}
    sound: Sound = Sound()
    headset: Headset = Headset()
    vibrator: VibratorSpec | None = None
    markers: MarkersSpec = MarkersSpec()

    def _mistakes(self) -> Found:
        if sum(map(bool, (self.streams, self.simulated, self.replay, self.source))) != 1:
            yield (), "a rig has one source. Give one of streams, simulated, replay and source."

    @property
    def lsl_network(self) -> Network:
        return Network(self.network == "lab", self.peers or ())

    @property
    def origin(self) -> Origin:
        """As far as the rig tells. An open source knows better, as a stream may be a replay."""
        if self.source:
            return source_class(self.source.kind).origin
        return "live" if self.streams else "replayed" if self.replay else "simulated"

    @property
    def pairs(self) -> dict[str, Pair]:
        return {name: (wires.electrode, wires.against) for name, wires in self.emg.items()}

    @property
    def mains_frequencies(self) -> tuple[float, ...]:
        return _MAINS[self.mains]


def load_rig(name: str | Path, overrides: Iterable[str] = ()) -> Rig:
    return validate(Rig, RIGS.load(name, overrides))


def replay_rig(
    file: Path,
    overrides: Iterable[str] = (),
    *,
    unit: str | None = None,
    rate: float | None = None,
    channels: Sequence[str] | None = None,
) -> Rig:
    """The options say what the file does not."""
    given = {
        "file": str(file.absolute()),
        "unit": unit,
        "rate": None if rate is None else f"{rate} Hz",
        "channels": None if channels is None else list(channels),
    }
    replay = {key: value for key, value in given.items() if value is not None}
    values = {"title": "Replay", "replay": replay}
    return validate(Rig, with_overrides(Document(values, {(): Place("--replay")}), overrides))
