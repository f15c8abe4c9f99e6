"""The sound card: one stream, at the device's own rate."""

from collections.abc import Callable
from typing import Any

from foundation.clock import Clock
from foundation.errors import UserError
from foundation.signals import Event
from game.audio.mixer import Mixer, Samples, Sound

# Sounds are scheduled ahead, so a buffer costs no accuracy, and it rides out a busy interpreter.
_LATENCY = 0.05


class NoSoundError(UserError):
    pass


class SoundCard:
    def __init__(self, device_name: str | None, clock: Clock) -> None:
        self.post: Callable[[Event], None] = lambda _: None  # into the recording, once it runs
        self._clock = clock
        try:
            import sounddevice
        except OSError:
            raise NoSoundError(
                "PortAudio is not installed (on Debian or Ubuntu: libportaudio2)."
            ) from None
        try:
            device = _choose(sounddevice, device_name)
            self.name: str = device["name"]
            self.mixer = Mixer(round(device["default_samplerate"]), self._started)
            self._stream = sounddevice.OutputStream(
                device=device["index"],
                samplerate=self.mixer.rate,
                channels=min(2, device["max_output_channels"]),
                dtype="float32",
                latency=_LATENCY,
                callback=self._fill,
            )
            self._latency: float = self._stream.latency
            self._stream.start()
        except sounddevice.PortAudioError as error:
            raise NoSoundError(f"no sound card could be opened ({error}).") from None

    def close(self) -> None:
        self._stream.close()

    def _fill(self, block: Samples, frames: int, times: Any, status: Any) -> None:
        ahead = times.outputBufferDacTime - times.currentTime
        if not (times.currentTime and 0 < ahead < 1):  # some host APIs report no times
            ahead = self._latency
        self.mixer.fill(block[:, 0], self._clock.now() + ahead)
        block[:, 1:] = block[:, :1]

    def _started(self, sound: Sound, reached_dac: float) -> None:
        self.post(Event(reached_dac, "sound", {"name": sound.name, "due": sound.due}))


def _choose(sounddevice: Any, name: str | None) -> dict[str, Any]:
    if name is None:
        return sounddevice.query_devices(kind="output")
    outputs = [device for device in sounddevice.query_devices() if device["max_output_channels"]]
    fitting = [device for device in outputs if name.casefold() in device["name"].casefold()]
    fitting = [d for d in fitting if d["name"].casefold() == name.casefold()] or fitting
    # Windows lists each device once for every host API.
    fitting = [d for d in fitting if d["hostapi"] == sounddevice.default.hostapi] or fitting
    if len(fitting) != 1:
        names = ", ".join(dict.fromkeys(f"'{device['name']}'" for device in fitting or outputs))
        raise UserError(
            f"{len(fitting) or 'No'} sound devices have '{name}' in their name. Set the rig's "
            f"sound.device to one of: {names or 'none is plugged in'}."
        )
    return fitting[0]
