"""The sound card that the patient hears."""

from collections.abc import Callable

from devices.sound_devices import SoundOutput
from foundation.clock import Clock
from foundation.signals import Event
from game.audio.mixer import Mixer, Sound


class SoundCard:
    def __init__(self, device_name: str | None, clock: Clock) -> None:
        self.post: Callable[[Event], None] = lambda _: None  # into the recording, once it runs
        self._output = SoundOutput(device_name, clock, setting="sound.device")
        self.name = self._output.name
        self.mixer = Mixer(self._output.rate, self._started)
        self._output.start(self.mixer.fill)

    def close(self) -> None:
        self._output.close()

    def _started(self, sound: Sound, reached_dac: float) -> None:
        self.post(Event(reached_dac, "sound", {"name": sound.name, "due": sound.due}))
