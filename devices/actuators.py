"""The one life cycle of the devices that a session drives."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack

from foundation.events import Event


class Actuator:
    """Once open, it is kept up every frame, hears events, is stopped at any time, and is closed."""

    touches_patient = True
    fault = ""  # what happened and, after a semicolon, what to do; it pauses the session
    post: Callable[[Event], None] = staticmethod(lambda _: None)  # into the recording, once it runs

    def keep_up(self) -> None:
        """Called every frame, for the kinds that have no thread."""

    def send(self, event: Event) -> None:
        """Hear of a cue, an outcome or what an actuator did. Never blocks; safe from any thread."""

    def stop(self) -> None:
        """Switch off and forget what is scheduled. Never blocks; safe from any thread."""

    def close(self) -> None:
        """For good. Closing twice does no harm."""


class Actuators:
    """All those of a session. One that fails to stop or to close keeps no other from it."""

    def __init__(self, members: Iterable[Actuator] = ()) -> None:
        self._members = list(members)

    def add(self, actuator: Actuator) -> None:
        self._members.append(actuator)

    @property
    def fault(self) -> str:
        return next((member.fault for member in self._members if member.fault), "")

    def report_to(self, post: Callable[[Event], None]) -> None:
        def post_and_send(event: Event) -> None:
            post(event)
            self.send(event)

        for member in self._members:
            member.post = post_and_send

    def keep_up(self) -> None:
        for member in self._members:
            member.keep_up()

    def send(self, event: Event) -> None:
        for member in self._members:
            member.send(event)

    def make_safe(self) -> None:
        """The path that every pause, break, skip, stall and end takes. Safe from any thread."""
        _call_all(*(member.stop for member in self._members))

    def release_patient(self) -> None:
        """Close what touches the patient. The others stay open, to mark that and the end."""
        _call_all(self.make_safe, *(m.close for m in self._members if m.touches_patient))

    def close(self) -> None:
        _call_all(self.release_patient, *(m.close for m in self._members if not m.touches_patient))


def _call_all(*calls: Callable[[], None]) -> None:
    """In order, and each even if an earlier one raises."""
    with ExitStack() as stack:
        for call in reversed(calls):
            stack.callback(call)
