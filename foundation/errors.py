"""Errors that a user can mend, as opposed to bugs."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class UserError(Exception):
    """A mistake in what the user gave us. The message names the cause and what to do."""


class SessionEndedError(UserError):
    """A running session cannot go on. The message tells the therapist why."""


@contextmanager
def explaining(failure: str, advice: str = "") -> Iterator[None]:
    """What the system refuses becomes a UserError: the failure, its cause, then the advice."""
    try:
        yield
    except OSError as error:
        raise UserError(f"{failure}: {error.strerror}. {advice}".rstrip()) from None


def from_a_later_release(path: object, found: int, newest: int) -> UserError:
    return UserError(
        f"{path} has format {found}, and this release reads up to {newest}. Upgrade Ideomotor."
    )


def suggest(found: str, choices: Iterable[str]) -> str:
    """One sentence that offers the nearest choice, or all of them."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(found.casefold(), by_folded, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_folded.values())}." if by_folded else "There is none yet."
