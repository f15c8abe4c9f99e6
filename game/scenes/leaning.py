"""How far the coach leans at each moment. This needs no display."""

from game.avatar.easing import minimum_jerk
from game.scenes.action import Action

_BEAT = 2.0  # seconds, where there is no metronome


def leftwards(elapsed: float, duration: float, beat: float | None, side: str) -> float:
    """From -1 to 1: out during one beat, and back during the next."""
    beat = min(beat or _BEAT, duration / 2)
    cycle, within = divmod(elapsed / beat, 2)
    start = 2 * beat * cycle
    # A last cycle that the phase would cut short is made smaller, so that it ends upright.
    out = min(beat, (duration - start) / 2)
    if out <= 0:
        return 0.0
    depth = out / beat * minimum_jerk(1 - abs(within * beat / out - 1))
    return depth if side == "left" or (side == "both" and cycle % 2 == 0) else -depth


ACTION = Action(along=leftwards)
