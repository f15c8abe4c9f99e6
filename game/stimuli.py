"""All that reaches the patient besides the picture: sound and vibration."""

from devices.vibrators.vibrator import Vibrator
from game.audio.output import SoundCard
from game.audio.soundtrack import Soundtrack
from protocols.timeline import Step


class Stimuli:
    def __init__(
        self, soundtrack: Soundtrack, vibrator: Vibrator | None, card: SoundCard | None = None
    ) -> None:
        self._card = card
        self.soundtrack = soundtrack
        self._vibrator = vibrator
        self._cued: tuple[Step, float] | None = None

    def fault(self) -> str:
        """Called once a frame."""
        if self._vibrator:
            self._vibrator.keep_up()
        return next((d.fault for d in (self._vibrator, self._card) if d and d.fault), "")

    def cue(self, step: Step, due: float) -> None:
        """Schedule what goes with a step. Asking twice does no harm."""
        if self._cued == (step, due):
            return
        self.withdraw(due)
        self._cued = (step, due)
        self.soundtrack.cue(step, due)
        if step.vibrate and self._vibrator:
            self._vibrator.vibrate(step.vibrate, step.duration, due)

    def withdraw(self, due: float) -> None:
        """Take back a step that was cued for this time or later."""
        if self._cued and self._cued[1] >= due:
            if self._cued[0].vibrate and self._vibrator:
                self._vibrator.stop()
            self.soundtrack.cancel(due)
            self._cued = None

    def hush(self) -> None:
        """Safe from any thread."""
        if self._vibrator:
            self._vibrator.stop()
        self.soundtrack.cancel()
        self._cued = None

    def close(self) -> None:
        self.hush()
        if self._vibrator:
            self._vibrator.close()
