"""How far along its path a movement is at each moment."""


def clamp(share: float) -> float:
    return min(max(share, 0.0), 1.0)


def minimum_jerk(now: float, start: float = 0.0, end: float = 1.0) -> float:
    """From 0 to 1 between two moments, as a healthy limb moves (Flash and Hogan 1985)."""
    t = clamp((now - start) / (end - start))
    return t**3 * (10 - 15 * t + 6 * t * t)


def speeding_up(now: float, start: float, end: float) -> float:
    """The first half of a minimum-jerk movement, which ends at full speed."""
    return 2 * minimum_jerk(clamp((now - start) / (end - start)) / 2)


def load_and_release(now: float, duration: float, quick: float) -> tuple[bool, float]:
    """Whether the release has begun, and how far it or the loading before it has come.

    However long the phase, the release takes its natural `quick` seconds, at the very end.
    """
    start = max(duration - quick, duration / 2)
    if now < start:
        return False, minimum_jerk(now, 0, start)
    return True, speeding_up(now, start, duration)


def slowing_down(now: float, start: float, end: float) -> float:
    """The second half, which starts at full speed."""
    return 1 - speeding_up(now, end, start)
