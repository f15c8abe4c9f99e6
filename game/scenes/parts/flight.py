"""A ball's way from one contact to the next. Its sounds come from the same list."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from game.avatar.easing import minimum_jerk
from game.view import View

GRAVITY = 6.0  # m/s², gentler than the Earth's, so that the eye can follow the ball
FIRST_CONTACT = 1.1  # seconds; until then any flight can still be steered into any other
SWAP_SECONDS = 0.5  # at the end of a result, in which a fresh ball replaces the one in play
LATEST_SCORE = 0.9  # after this, steering would be a swerve, and the ball flies on plainly
_APPLAUSE = {1: ("applause",), 2: ("applause",), 3: ("applause", "cheer")}


class Contact(NamedTuple):
    time: float  # seconds after the ball left
    place: Sequence[float] | np.ndarray
    sound: str = ""
    falls: bool = True  # False where the ball rolls or slides to this place


@dataclass(frozen=True)
class Flight:
    contacts: tuple[Contact, ...]
    scores_at: float  # when the ball is in; infinite for a miss

    def place(self, start: np.ndarray, now: float) -> np.ndarray:
        index = bisect_right(self.contacts, now, key=lambda contact: contact.time)
        if index == len(self.contacts):
            return np.array(self.contacts[-1].place, float)
        last, coming = (
            self.contacts[index - 1] if index else Contact(0, start),
            self.contacts[index],
        )
        since, until = now - last.time, coming.time - now
        x, y, z = (
            (start * until + end * since) / (since + until)
            for start, end in zip(last.place, coming.place, strict=True)
        )
        return np.array([x, y, z + coming.falls * GRAVITY / 2 * since * until])


Outcomes = Mapping[int | None, Flight]


def outcome(flights: Outcomes, view: View) -> Flight:
    return flights[view.score if view.scored_at <= LATEST_SCORE else None]


def steer(flights: Outcomes, view: View, start: np.ndarray, now: float) -> np.ndarray:
    """Where the ball is: on the plain flight until the score is known, then easing over."""
    plain, chosen = flights[None], outcome(flights, view)
    place = plain.place(start, now)
    if chosen is not plain:
        share = minimum_jerk(now, view.scored_at, FIRST_CONTACT)
        place += share * (chosen.place(start, now) - place)
    return place


def ball_place(flights: Outcomes, view: View, start: np.ndarray) -> np.ndarray:
    """Of the real ball in a result. The patient's own play knows its outcome from the start."""
    own = view.own_result
    if view.limb:
        return flights[own.score].place(start, own.elapsed)
    return steer(flights, view, start, view.elapsed)


def guide_ball_opacity(elapsed: float) -> float:
    """The guide's ball melts away long before it could score."""
    return minimum_jerk(elapsed, 0.55, 0.1)


def bounces(first: Contact, drift: ArrayLike, airtime: float, count: int) -> tuple[Contact, ...]:
    """A landing and the ever lower hops that follow, moving by `drift` metres a second."""
    contacts = [first._replace(sound="bounce")]
    for _ in range(count):
        time, place = contacts[-1][:2]
        place = np.add(place, np.multiply(drift, airtime))
        contacts.append(Contact(time + airtime, place, "bounce" if airtime > 0.3 else ""))
        airtime *= 0.66
    return tuple(contacts)


def audible(flight: Flight, score: int | None, duration: float) -> list[tuple[float, str]]:
    """The sounds of a result. A ball that has all but made way for the next one is silent."""
    gone = duration - SWAP_SECONDS / 2
    heard = [(c.time, c.sound) for c in flight.contacts if c.sound and c.time < gone]
    return heard + [(flight.scores_at + 0.1, name) for name in _APPLAUSE.get(score or 0, ())]
