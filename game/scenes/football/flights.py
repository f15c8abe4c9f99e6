"""How each kick ends: bobbling for 1, driven for 2, in the top corner for 3. A miss rolls short.

The flights are those of a right-footed kick; a left-footed one is their mirror image.
"""

import math

from game.scenes.action import Action, Way
from game.scenes.parts.flight import FIRST_CONTACT, Contact, Flight, Outcomes, audible, bounces
from game.view import MISS

BALL_RADIUS = 0.11
GOAL_LINE, GOAL_WIDTH, GOAL_HEIGHT, GOAL_DEPTH = 6.0, 4.6, 1.9, 1.0
NET_Y = GOAL_LINE + GOAL_DEPTH


def _into_net(
    lead_in: tuple[Contact, ...], time: float, x: float, z: float, stretch: float
) -> Flight:
    """The ball meets the net at `time`, carries it back by `stretch` metres, and drops."""
    meeting = NET_Y - BALL_RADIUS
    landing = Contact(time + 0.3 + 0.42 * z**0.5, (x, meeting - 0.3, BALL_RADIUS))
    contacts = (
        *lead_in,
        Contact(time, (x, meeting, z), "net"),
        Contact(time + 0.12, (x, meeting + stretch, max(z - 0.08, BALL_RADIUS)), falls=False),
        Contact(time + 0.3, (x, meeting, max(z - 0.25, BALL_RADIUS)), falls=False),
        *bounces(landing, (0, -0.25, 0), 0.4 * z**0.5, 5),
    )
    return Flight(contacts, time)


def _landing(time: float, x: float, y: float) -> Contact:
    return Contact(time, (x, y, BALL_RADIUS), "bounce")


def _rolling_short() -> Flight:
    """One low hop, and then the grass stops it well before the line."""
    contacts = [Contact(0.3, (0.06, 1.65, BALL_RADIUS))]
    for count in range(1, 41):
        way = 1 - (1 - count / 40) ** 2
        place = (0.06 + 0.1 * way, 1.65 + 1.15 * way, BALL_RADIUS)
        contacts.append(Contact(0.3 + count / 30, place, falls=False))
    return Flight(tuple(contacts), math.inf)


FLIGHTS: Outcomes = {
    MISS: _rolling_short(),
    None: _into_net((), 1.35, 0, 0.5, 0.2),
    1: _into_net(
        (_landing(FIRST_CONTACT, 0.3, 4.7), _landing(1.55, 0.45, 5.9), _landing(1.85, 0.55, 6.58)),
        2.05,
        0.6,
        BALL_RADIUS,
        0.04,
    ),
    2: _into_net((), 1.3, 1.2, 0.75, 0.3),
    3: _into_net((), 1.25, -1.75, 1.25, 0.45),
}


def contact_time(duration: float) -> float:
    """When the foot meets the ball in the movement `kick`."""
    return max(0.36 * duration, duration - 3)


def sounds(movement: str, duration: float, score: int | None) -> list[tuple[float, str]]:
    if movement == "result":
        return [
            (0.0, "tap" if score == MISS else "kick"),
            *audible(FLIGHTS[score], score, duration),
        ]
    if movement == "kick":
        start = contact_time(duration)
        return [(start + time, name) for time, name in sounds("result", duration - start, None)]
    return []


KICK = Way(
    {"wind-up": 1, "load": 0.25},
    {"wind-up": 1, "strike": 1.25, "result": 1.25, "kick": 1.25},
    release_seconds=0.28,
    whole={"kick": contact_time},
)
ACTION = Action(sounds, KICK)
