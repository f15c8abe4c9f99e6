"""Which sounds go with each step of the timeline."""

import math
from collections.abc import Iterable

from assets.audio.clip import Clip
from assets.audio.effects import sound_effects
from game.audio.mixer import Mixer, Sound
from game.audio.script import cue_name
from game.scenes.action import sounds
from game.scenes.parts.flight import LATEST_SCORE
from game.view import Play
from protocols.timeline import Step
from protocols.words import PRAISE

_CROWD = ("applause", "cheer")
_PRAISE_AFTER = 1.4  # seconds from a score, by when the ball has arrived


class Soundtrack:
    """With no mixer, it is silent."""

    def __init__(
        self,
        mixer: Mixer | None = None,
        speech: dict[str, Clip] | None = None,
        *,
        effects: bool = True,
    ) -> None:
        self._mixer = mixer
        self._effects = effects
        self._spoken = set(speech or {})
        self._samples = {}
        if mixer:
            clips = sound_effects() | (speech or {})
            self._samples = {name: clip.at_rate(mixer.rate).samples for name, clip in clips.items()}

    def cue(self, step: Step, due: float) -> None:
        if not self._mixer:
            return
        if step.speech:
            self._play(cue_name(step), due)
        if step.beat:
            for count in range(math.ceil(step.duration / step.beat - 1e-6)):
                self._play("beat", due + count * step.beat)
        if not step.guided:  # a guide is silent
            self._play_effects(due, sounds(step.scene, step.movement, step.duration, None))

    def cue_play(self, scene: str, play: Play, now: float) -> None:
        """What is still to be heard of the patient's own kick or throw."""
        timed = sounds(scene, "result", play.duration, play.outcome)
        self._play_effects(now - play.elapsed, [s for s in timed if s[0] >= play.elapsed])

    def celebrate(self, step: Step, due: float, score: int, scored_at: float) -> None:
        """Swap a result's neutral sounds for those of its score."""
        if not self._mixer:
            return
        if step.guided:  # its play has its own sounds
            wait = min(_PRAISE_AFTER, (step.duration - scored_at) * 0.6)
            self._play(PRAISE[score], due + scored_at + wait)
            return
        timed = sounds(step.scene, step.movement, step.duration, score)
        crowd = [(at, name) for at, name in timed if name in _CROWD]
        steered = scored_at <= LATEST_SCORE  # else the ball keeps its neutral flight
        if steered:
            self._mixer.cancel(due + max(scored_at, 1e-6))
        self._play_effects(due, [s for s in timed if s[0] > scored_at] if steered else crowd)
        self._play(PRAISE[score], due + (crowd[0][0] if crowd else step.duration / 2))

    def cancel(self, due_from: float = -math.inf) -> None:
        if self._mixer:
            self._mixer.cancel(due_from)

    def _play_effects(self, due: float, timed: Iterable[tuple[float, str]]) -> None:
        for at, name in timed if self._effects else ():
            self._play(name, due + at)

    def _play(self, name: str, due: float) -> None:
        if self._mixer and name in self._samples:
            self._mixer.play(Sound(name, self._samples[name], due, name in self._spoken))
