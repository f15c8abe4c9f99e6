"""All that reaches the patient besides the picture: sound and vibration."""

from devices.actuators import Actuators
from devices.vibrators.vibrator import Vibrator
from game.audio.output import SoundCard
from game.audio.soundtrack import Soundtrack
from protocols.timeline import Step


class Stimuli:
    def __init__(
        self,
        soundtrack: Soundtrack,
        vibrator: Vibrator | None,
        card: SoundCard | None = None,
        actuators: Actuators | None = None,
    ) -> None:
        """`actuators` includes the vibrator, and is that alone if left out."""
        self.actuators = actuators or Actuators([vibrator] if vibrator else [])
        self._card = card
        self.soundtrack = soundtrack
        self._vibrator = vibrator
        self._cued: tuple[Step, float] | None = None

    @property
    def fault(self) -> str:
        return self.actuators.fault or (self._card.fault if self._card else "")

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
        self.actuators.make_safe()
        self.soundtrack.cancel()
        self._cued = None

    def close(self) -> None:
        try:
            self.hush()
        finally:
            self.actuators.release_patient()
