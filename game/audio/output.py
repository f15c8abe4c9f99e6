"""The sound card that the patient hears, also after it was unplugged."""

import threading
from collections.abc import Callable
from contextlib import suppress

from devices.sound_devices import SoundOutput, look_for_new_devices
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.events import Event, SoundPlayed
from game.audio.mixer import Mixer, Samples, Sound

_WATCH_EVERY = 0.25  # seconds
_PATIENCE = 2.0
_FIRST_PATIENCE = 5.0  # a sound server may have to wake the card
_SILENT = "the sound card does not play; plug it in again"


class SoundCard:
    def __init__(self, device_name: str | None, clock: Clock) -> None:
        self.post: Callable[[Event], None] = lambda _: None  # into the recording, once it runs
        self.fault = ""
        self._clock = clock
        output = SoundOutput(device_name, clock, setting="sound.device")
        self.name = output.name
        self.mixer = Mixer(output.rate, self._started)
        self._filled = threading.Event()
        self._leaving = threading.Event()
        output.start(self._fill)
        self._thread = threading.Thread(target=self._run, args=[output], name="sound", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._leaving.set()
        self._thread.join(_FIRST_PATIENCE + _PATIENCE)

    def _fill(self, block: Samples, reaches_dac: float) -> None:
        self.mixer.fill(block, reaches_dac)
        self._filled.set()

    def _started(self, sound: Sound, reached_dac: float) -> None:
        self.post(Event(reached_dac, SoundPlayed(sound.name, sound.due)))

    def _run(self, output: SoundOutput | None) -> None:
        while output:
            patience = _FIRST_PATIENCE
            while not self._leaving.wait(_WATCH_EVERY):
                self._filled.clear()
                plays = output.active and self._filled.wait(patience)
                self.fault, patience = "" if plays else _SILENT, _PATIENCE
                if not plays:
                    break
            output.close()
            output = self._reopen()

    def _reopen(self) -> SoundOutput | None:
        """By name, so that the cues never move to another speaker unasked."""
        while not self._leaving.wait(2 * _WATCH_EVERY):
            with suppress(UserError):
                look_for_new_devices()
                output = SoundOutput(
                    self.name, self._clock, setting="sound.device", rate=self.mixer.rate
                )
                output.start(self._fill)
                return output
        return None
