"""Opening sound outputs by name, and knowing when their samples reach the DAC."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foundation.clock import Clock
from foundation.errors import UserError

# Sounds are scheduled ahead, so a buffer costs no accuracy, and it rides out a busy interpreter.
_LATENCY = 0.05
_MME_NAME = 31  # characters; Windows' oldest and default host API cuts off the rest

# Fills a mono block, given the time at which its first sample will sound.
Fill = Callable[[NDArray[np.float32], float], None]


_open_outputs: set["SoundOutput"] = set()
_opening = threading.RLock()


class NoSoundError(UserError):
    pass


class SoundOutput:
    """One stream, at the device's own rate. `setting` is where the rig names the device."""

    def __init__(
        self, device_name: str | None, clock: Clock, *, setting: str, rate: int | None = None
    ) -> None:
        self._clock = clock
        with _opening:
            self._open(device_name, setting, rate)
            _open_outputs.add(self)

    def _open(self, device_name: str | None, setting: str, rate: int | None) -> None:
        try:
            import sounddevice
        except OSError:
            raise NoSoundError(
                "PortAudio is not installed (on Debian or Ubuntu: libportaudio2)."
            ) from None
        try:
            device = _choose(sounddevice, device_name, setting)
            self.name: str = device["name"]
            self.rate: int = rate or round(device["default_samplerate"])
            self._stream = sounddevice.OutputStream(
                device=device["index"],
                samplerate=self.rate,
                channels=min(2, device["max_output_channels"]),
                dtype="float32",
                latency=_LATENCY,
                callback=self._callback,
            )
        except sounddevice.PortAudioError as error:
            raise NoSoundError(f"no sound card could be opened ({error}).") from None
        self._latency: float = self._stream.latency

    @property
    def active(self) -> bool:
        with suppress(Exception):  # PortAudio's own error, once the card is gone
            return self._stream.active
        return False

    def start(self, fill: Fill) -> None:
        """If the card does not start, `active` stays false."""
        self._fill = fill
        with suppress(Exception):  # PortAudio's own error
            self._stream.start()

    def close(self) -> None:
        self._stream.close()
        _open_outputs.discard(self)

    def _callback(self, block: NDArray[np.float32], frames: int, times: Any, status: Any) -> None:
        ahead = times.outputBufferDacTime - times.currentTime
        if not (times.currentTime and 0 < ahead < 1):  # some host APIs report no times
            ahead = self._latency
        self._fill(block[:, 0], self._clock.now() + ahead)
        block[:, 1:] = block[:, :1]


def look_for_new_devices() -> None:
    """PortAudio lists devices only when it starts, and a restart would end any other output."""
    import sounddevice

    with _opening, suppress(sounddevice.PortAudioError):
        if not _open_outputs:
            if sounddevice._initialized:
                sounddevice._terminate()
            sounddevice._initialize()


def _choose(sounddevice: Any, name: str | None, setting: str) -> dict[str, Any]:
    if name is None:
        return sounddevice.query_devices(kind="output")
    outputs = [device for device in sounddevice.query_devices() if device["max_output_channels"]]
    outputs = [device | {"name": _whole_name(device, outputs, name)} for device in outputs]
    fitting = [device for device in outputs if name.casefold() in device["name"].casefold()]
    fitting = [d for d in fitting if d["name"].casefold() == name.casefold()] or fitting
    # Windows lists each device once for every host API.
    fitting = [d for d in fitting if d["hostapi"] == sounddevice.default.hostapi] or fitting
    if len({d["name"] for d in fitting}) == 1:
        fitting = [d for d in fitting if d["hostapi"] == fitting[0]["hostapi"]]
    if len(fitting) != 1:
        names = ", ".join(dict.fromkeys(f"'{device['name']}'" for device in fitting or outputs))
        raise UserError(
            f"{len(fitting) or 'No'} sound devices have '{name}' in their name. Set the rig's "
            f"{setting} to one of: {names or 'none is plugged in'}."
        )
    return fitting[0]


def _whole_name(device: dict[str, Any], outputs: list[dict[str, Any]], asked: str) -> str:
    """What MME cut off, if only one other listing, or else the name asked for, goes on from it."""

    def goes_on(name: str) -> bool:
        start = name[:_MME_NAME].rstrip().casefold()
        return len(name) > _MME_NAME and start == device["name"].rstrip().casefold()

    longer = {d["name"] for d in outputs if goes_on(d["name"])} or set(filter(goes_on, [asked]))
    return longer.pop() if len(longer) == 1 else device["name"]
