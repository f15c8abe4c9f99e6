"""When each scene's sounds fall. This needs no display."""

from game.scenes.action import action_of


def sounds(
    scene: str, movement: str, duration: float, score: int | None
) -> tuple[tuple[float, str], ...]:
    """(seconds into the phase, name), in order."""
    heard = action_of(scene).sounds(movement, duration, score)
    return tuple(sorted((time, name) for time, name in heard if time < duration))
