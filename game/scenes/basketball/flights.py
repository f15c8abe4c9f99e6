"""How each shot ends: off the rim for 1, off the board for 2, and clean for 3. A miss is short."""

import math

import numpy as np

from assets.meshes.shapes import arc
from game.scenes.action import Action, Way
from game.scenes.parts.flight import (
    FIRST_CONTACT,
    GRAVITY,
    Contact,
    Flight,
    Outcomes,
    audible,
    bounces,
)
from game.view import MISS

BALL_RADIUS = 0.11
# As low as a junior hoop, so that a level gaze takes in the board and the whole arc.
RIM = np.array([0.0, 4.8, 2.3])
RIM_RADIUS, RIM_WIRE = 0.229, 0.011
BOARD_Y = RIM[1] + 0.38
NET_DEPTH = 0.42


def _ending(*lead_in: Contact) -> Flight:
    """The last contact leaves the ball inside the rim; it then slips through the net and falls."""
    scores_at = lead_in[-1].time
    exit_ = Contact(scores_at + 0.28, RIM - (0, 0, NET_DEPTH), falls=False)
    drop, speed = RIM[2] - NET_DEPTH - BALL_RADIUS, 1.3
    fall = (np.sqrt(speed**2 + 2 * GRAVITY * drop) - speed) / GRAVITY
    landing = Contact(exit_.time + fall, (0.05, RIM[1] - 0.1, BALL_RADIUS))
    return Flight((*lead_in, exit_, *bounces(landing, (0.2, -0.25, 0), 1.0, 9)), scores_at)


def _on_rim(degrees: float, tilt: float) -> np.ndarray:
    """The ball as it touches the rim at a bearing, `tilt` degrees inwards from on top of it."""
    reach, angle = BALL_RADIUS + RIM_WIRE, np.radians(tilt)
    bearing = arc(RIM_RADIUS - reach * np.sin(angle), degrees, degrees, 1)[0]
    return RIM + bearing + (0, 0, reach * np.cos(angle))


_CLEAN = _ending(
    Contact(FIRST_CONTACT, RIM + np.array([0, 0.02, 0])),
    Contact(FIRST_CONTACT + 0.035, RIM + np.array([0, 0.08, -0.1]), "net"),
)
_ROLL = [
    Contact(1.45 + 0.45 * share, _on_rim(170 + 330 * share, 15 + 70 * share**2), falls=False)
    for share in np.linspace(0, 1, 20)[1:].tolist()
]
FLIGHTS: Outcomes = {
    None: _CLEAN,
    # Aside as well as short, or it would seem to drop through the net.
    MISS: Flight(bounces(Contact(1.3, (0.6, 3.2, BALL_RADIUS)), (0.2, 0.5, 0), 0.8, 9), math.inf),
    1: _ending(
        Contact(FIRST_CONTACT, _on_rim(40, 15), "rim"),
        Contact(1.45, _on_rim(170, 15), "rim"),
        *_ROLL,
        Contact(1.97, RIM + np.array([-0.06, 0, -0.1]), "net"),
    ),
    2: _ending(
        Contact(FIRST_CONTACT, (0, BOARD_Y - BALL_RADIUS, RIM[2] + 0.42), "board"),
        Contact(1.44, RIM + np.array([0, -0.03, -0.1]), "net"),
    ),
    3: _CLEAN,
}


def sounds(movement: str, duration: float, score: int | None) -> list[tuple[float, str]]:
    return audible(FLIGHTS[score], score, duration) if movement == "result" else []


SHOT = Way(
    {"reach": 1, "bend": 1, "raise": 1, "load": 0.25},
    {"reach": 1, "bend": 2, "raise": 3, "hold": 3, "throw": 3.25, "result": 3.25},
    release_seconds=0.3,
)
ACTION = Action(sounds, SHOT)
