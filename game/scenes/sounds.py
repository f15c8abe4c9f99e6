"""When each scene's sounds fall. This needs no display."""

from game.scenes.basketball import flights as basketball
from game.scenes.football import flights as football

_SOUNDS = {"basketball": basketball.sounds, "football": football.sounds}


def sounds(
    scene: str, movement: str, duration: float, score: int | None
) -> tuple[tuple[float, str], ...]:
    """(seconds into the phase, name), in order."""
    if scene not in _SOUNDS:
        return ()
    heard = _SOUNDS[scene](movement, duration, score)
    return tuple(sorted((time, name) for time, name in heard if time < duration))
