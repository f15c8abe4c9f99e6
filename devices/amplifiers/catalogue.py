"""The sources that a rig names under `source:`, and what one of them declares."""

from dataclasses import dataclass
from typing import Any, get_args

from devices.amplifiers.source import Source
from foundation.catalogue import Catalogue, resolved
from foundation.channels import Side
from foundation.clock import Clock
from foundation.settings.schema import Section
from foundation.signals import Origin, Stream


class SourceSettings(Section):
    kind: str


@dataclass(frozen=True)
class SourceSetup:
    clock: Clock
    eeg: tuple[str, ...]  # the channels that the protocol asks for
    emg: tuple[str, ...]
    affected: Side = "left"
    seed: int = 0


class NamedSource(Source):
    """It sets `origin` on its class. Only a live one may find, once it is open, that it is not."""

    Settings: type[SourceSettings] = SourceSettings

    def __init__(self, settings: Any, setup: SourceSetup) -> None:
        super().__init__(setup.clock)
        self.settings = settings


def _declared(found: Any) -> type[NamedSource]:
    if not (isinstance(found, type) and issubclass(found, NamedSource)):
        raise TypeError(f"expected a subclass of {__name__}.NamedSource, and found {found!r}")
    if getattr(found, "origin", None) not in get_args(Origin):
        raise TypeError("its class must set `origin` to 'live', 'simulated' or 'replayed'")
    if not issubclass(found.Settings, SourceSettings):
        raise TypeError(f"its `Settings` must be a subclass of {__name__}.SourceSettings")
    if found.read is NamedSource.read:
        raise TypeError("it has no `read`")
    return found


# As 'module:Class'. LSL, the simulated patient and replays have sections of their own in a rig.
_BUILT_IN: dict[str, type[NamedSource] | str] = {}
SOURCE_KINDS = Catalogue("source", _BUILT_IN, _declared)


def source_class(kind: str) -> type[NamedSource]:
    return _declared(resolved(SOURCE_KINDS.named(kind)))


def open_source(settings: SourceSettings, setup: SourceSetup) -> NamedSource:
    declared = source_class(settings.kind)
    with SOURCE_KINDS.blaming(settings.kind):
        source = declared(settings, setup)
        try:
            _complete(source, declared.origin)
        except BaseException:
            source.close()
            raise
    return source


def _complete(source: NamedSource, declared: Origin) -> None:
    if not hasattr(source, "notes"):
        raise TypeError("its `__init__` must call that of NamedSource")
    if source.origin not in (get_args(Origin) if declared == "live" else (declared,)):
        raise ValueError(f"it is declared as {declared}, and opens as {source.origin}")
    if not source.streams or not all(isinstance(stream, Stream) for stream in source.streams):
        raise TypeError("its `streams` must hold at least one Stream, and nothing else")
    if source.origin == "replayed":
        source.follows_a_script = True
