"""A transducer on a sound card of its own, which gives an exact frequency."""

import threading
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from devices.sound_devices import NoSoundError, SoundOutput, look_for_new_devices
from devices.vibrators.schedule import Change, End, Start
from devices.vibrators.spec import VibratorSpec
from devices.vibrators.vibrator import NO_ANSWER, Vibrator
from foundation.clock import Clock
from foundation.errors import UserError

_RAMP = 0.005  # seconds
_WATCH_EVERY = 0.1  # seconds
_PATIENCE = 1.0
_FIRST_PATIENCE = 5.0  # a sound server may have to wake the card


class Tone:
    """A sine that follows a schedule's changes without a click."""

    def __init__(self, rate: int, level: float) -> None:
        self._rate = rate
        self._level = level
        self._frequency = 0.0
        self._turns = 0.0  # the phase runs on from one burst into the next
        self._gain = 0.0
        self._on = False

    def fill(self, block: NDArray[np.float32], begins: float, changes: Sequence[Change]) -> None:
        done = 0
        for change in changes:
            sample = min(len(block), max(done, round((change.time - begins) * self._rate)))
            self._continue(block[done:sample])
            done = sample
            if isinstance(change, Start):
                self._on, self._frequency = True, change.burst.frequency
            elif isinstance(change, End):
                self._on = False
        self._continue(block[done:])

    def _continue(self, part: NDArray[np.float32]) -> None:
        if not (len(part) and (self._on or self._gain)):
            part[:] = 0
            return
        elapsed = np.arange(1, len(part) + 1) / self._rate
        gain = np.clip(self._gain + (1 if self._on else -1) * elapsed / _RAMP, 0, 1)
        turns = self._turns + self._frequency * elapsed
        part[:] = self._level * gain * np.sin(2 * np.pi * turns)
        self._gain, self._turns = float(gain[-1]), float(turns[-1] % 1)


class AudioVibrator(Vibrator):
    def __init__(self, spec: VibratorSpec, clock: Clock) -> None:
        super().__init__(spec, clock)
        self._filled = threading.Event()
        self._filled_until = clock.now()
        self._playing = False
        output = self._open()
        self._playing = True
        self._thread = threading.Thread(
            target=self._run, args=[output], name="vibrator", daemon=True
        )
        self._thread.start()

    def _let_go(self) -> None:
        self._thread.join(_FIRST_PATIENCE + _PATIENCE)

    def _open(self) -> SoundOutput:
        try:
            output = SoundOutput(self._spec.device, self._clock, setting="vibrator.device")
        except NoSoundError as error:
            raise UserError(f"The vibrator needs its sound card, but {error}") from None
        self._tone = Tone(output.rate, self._spec.level)
        self._rate = output.rate
        self._filled.clear()
        output.start(self._fill)
        if not self._filled.wait(_FIRST_PATIENCE):
            output.close()
            raise UserError(
                f"The vibrator's sound card, '{output.name}', does not play. Replug it."
            )
        return output

    def _fill(self, block: NDArray[np.float32], reaches_dac: float) -> None:
        block[:] = 0
        self._filled_until = reaches_dac + len(block) / self._rate
        if self._playing:
            changes = self._schedule.advance(reaches_dac, self._filled_until)
            self._tone.fill(block, reaches_dac, changes)
            for change in changes:
                self._report(change)
        self._filled.set()

    def _run(self, output: SoundOutput | None) -> None:
        while output:
            self._playing, self.fault = True, ""
            alive = self._watch(output)
            self._playing = False
            if not alive:
                self.fault = NO_ANSWER
            output.close()
            self._report(End(self._filled_until, "stopped" if alive else "fault"))
            output = self._reconnect(self._reopen, _PATIENCE / 2)

    def _watch(self, output: SoundOutput) -> bool:
        """True when it is time to close, False when the card stops asking for samples."""
        leaving = False
        while not leaving:
            leaving = self._leaving.wait(_WATCH_EVERY)
            self._filled.clear()
            if not (output.active and self._filled.wait(_PATIENCE)):
                return False
        self._clock.wait_until(self._filled_until)  # let the fade out sound
        return True

    def _reopen(self) -> SoundOutput:
        look_for_new_devices()
        return self._open()


connect = AudioVibrator
