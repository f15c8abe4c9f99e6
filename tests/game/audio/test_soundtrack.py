"""What is heard of a trial in which effort moves the limb."""

import pytest

from foundation.events import Event
from game.audio.mixer import Mixer
from game.audio.soundtrack import Soundtrack
from game.controls import Command
from ideomotor.session.opening import equipment
from tests.support.sessions import events_of, scores_of

# The demo's first shot starts at 19 s, is decided at 29 s, and ends at 33 s.
ONE_SHOT = ("demo", "blocks.shots.trials.shot=1")


class Listener(Mixer):
    """Keeps what is played and not taken back before it is due."""

    def __init__(self, script):
        super().__init__(44_100, print)
        self.heard, self._script = [], script

    def play(self, sound):
        self.heard.append((sound.due, sound.name))

    def cancel(self, due_from=float("-inf")):
        limit = max(due_from, self._script.clock.now())
        self.heard = [(due, name) for due, name in self.heard if due < limit]


@pytest.fixture
def listener(script, monkeypatch):
    listener = Listener(script)
    monkeypatch.setattr(equipment, "_soundtrack", lambda *_: Soundtrack(listener))
    return listener


def relax(script):
    """The simulated patient rests from now on, whatever the cue."""
    follow = script.source.follow
    resting = {"patient": "rests"}
    script.source.follow = lambda e: follow(Event.from_stored(e.time, e.kind, e.data | resting))


def test_the_net_is_heard_as_the_ball_passes_it_even_after_a_pause(script, listener):
    script.run(*ONE_SHOT, actions={29.6: Command.PAUSE, 35: Command.RESUME})
    [net] = [due for due, name in listener.heard if name == "net"]
    view = script.views[-1]  # drawn 2 s into the result, which the pause put off by 5.4 s
    arrives = {2: 1.44, 3: 1.135}[view.score]
    assert net == pytest.approx(29 + 5.4 + 2 - view.limb.play.elapsed + arrives, abs=0.11)
    assert "applause" in {name for _, name in listener.heard}


def test_a_shot_without_effort_is_silent_and_earns_nothing(script, listener):
    session = script.run(*ONE_SHOT, actions={18.5: relax})
    assert scores_of(session) == [1]
    assert listener.heard == []
    assert [event.data["points"] for event in events_of(session, "feedback")] == [0]
