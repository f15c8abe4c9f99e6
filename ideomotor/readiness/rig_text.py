"""From a live stream and a few answers to the text of a rig."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import yaml

from devices.amplifiers.lsl_discovery import completed
from devices.rig import FORMAT, Rig, load_rig
from foundation.errors import UserError
from foundation.montage import Pair, match_channels
from foundation.settings.document import Document, Place
from foundation.settings.schema import validate
from foundation.signals import Stream
from ideomotor.readiness.streams import FoundStream


def rig_text(
    stream: FoundStream,
    *,
    title: str,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    emg: Mapping[str, Pair] | None = None,
    mains: str = "both",
    lab_network: bool = False,
) -> str:
    """YAML that `load_rig` reads and that opens this stream; else UserError says what is lacking.

    `channels` names the inputs from the first on; an empty name keeps the stream's own. `emg`
    gives each muscle its electrode and the one that it is measured against, or None, as in
    {"FCR_L": ("E1", "E3")}. `mains` is '50 Hz', '60 Hz' or 'both'. Names, unit and latency that are
    not given come from the built-in rig that recognises the stream.
    """
    if not stream.sampled:
        raise UserError(f"'{stream.name}' carries markers. Choose the amplifier's data stream.")
    if channels and len(channels) > len(stream.channels):
        raise UserError(f"{len(channels)} names are too many for {len(stream.channels)} channels.")
    spec = _known_of(stream)
    spec |= {key: value for key, value in (("type", stream.type), ("unit", unit)) if value}
    if channels:
        labels = [*spec.pop("channels", ()), *spec.pop("inputs", ())][: len(stream.channels)]
        labels += [c.label or f"ch{n}" for n, c in enumerate(stream.channels, 1)][len(labels) :]
        given = [new.strip() or old for new, old in zip(channels, labels, strict=False)]
        spec["channels"] = given + labels[len(given) :]
    values: dict[str, Any] = {"format": FORMAT, "title": title, "mains": mains}
    if lab_network:
        values["network"] = "lab"
    values["streams"] = {"amplifier": {"name": stream.name, **spec}}
    if emg:
        values["emg"] = {
            muscle: {"electrode": electrode} | ({"against": against} if against else {})
            for muscle, (electrode, against) in emg.items()
        }
    _try_on(stream, validate(Rig, Document(values, {(): Place("The new rig")})))
    return yaml.safe_dump(values, allow_unicode=True, sort_keys=False, default_flow_style=None)


def _known_of(stream: FoundStream) -> dict[str, Any]:
    if not stream.rigs:
        return {}
    spec = next(iter(load_rig(stream.rigs[0]).streams.values()))
    facts = {"channels", "inputs", "unit", "latency"}
    return spec.model_dump(mode="json", include=facts, exclude_defaults=True)


def _try_on(found: FoundStream, rig: Rig) -> None:
    stream = Stream(found.name, found.type, found.sfreq, found.channels)
    stream = replace(stream, channels=completed(stream, rig.streams["amplifier"]))
    if not match_channels([stream], pairs=rig.pairs):
        raise UserError(
            "No channel has the name of a place on the head, such as C3, or of a muscle, such as "
            "FCR_L. Name those that are connected."
        )
