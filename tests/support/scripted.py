"""Whole sessions on the virtual clock, with things happening at set times."""

from dataclasses import replace

from devices.rig import load_rig
from game.displays import display
from ideomotor.session import running
from ideomotor.session.attending.attendant import Attendant
from ideomotor.session.opening import equipment
from ideomotor.session.planning.plan import Plan
from protocols.loading import load_protocol
from records.patients import find_patient


class Script:
    """`actions` maps a time to a Command, or to a function of this script."""

    def __init__(self, monkeypatch, data):
        self.data = data
        self.views = []
        self.attendant = Attendant()
        self.controls = self.attendant.controls
        self._actions = {}
        script, take = self, self.controls.take

        class Watched(display.Display):
            def __init__(self, setup):
                super().__init__(setup)
                script.display, script.clock = self, setup.clock

            def draw(self, view, *, keep=False):
                script.views.append(view)

        def connect(*arguments, original=running.connect):
            connection = original(*arguments)
            self.source = connection.source
            return connection

        def act_and_take():
            for moment in [m for m in self._actions if m <= self.clock.now() + 1e-9]:
                action = self._actions.pop(moment)
                action(self) if callable(action) else self.controls.send(action)
            return take()

        self.controls.take = act_and_take
        self.attendant.watch = lambda _, director: setattr(self, "director", director)
        monkeypatch.setattr(equipment, "open_display", lambda _, setup: Watched(setup))
        monkeypatch.setattr(running, "connect", connect)

    def run(self, protocol="demo", *overrides, actions=None, rig=None, seed=1, **patient):
        self._actions = dict(actions or {})
        plan = Plan(
            "test",
            load_protocol(protocol, overrides),
            rig or load_rig("simulated", [f"simulated.{k}={v}" for k, v in patient.items()]),
            find_patient(self.data, "P1", "left"),
            fast=True,
            seed=seed,
        )
        return running.run_session(plan, self.attendant).folder


def mute(script):
    script.read = script.source.read
    script.source.read = lambda now: script.read(now) and []


def unmute(script):
    script.source.read = script.read


def stick_an_electrode(script, value=0.0, share=1.0, channels=1):
    """The last stream's first channels give one value, for that share of each second."""
    script.read = script.source.read

    def read(now):
        chunks = script.read(now)
        for chunk in chunks[-1:]:
            chunk.samples[chunk.stamps % 1 < share, :channels] = value
        return chunks

    script.source.read = read


def loosen_an_electrode(script):
    stick_an_electrode(script, share=0.5)


def loosen_an_arm(script):
    """Both leads of the left arm, since the session goes on with either."""
    stick_an_electrode(script, share=0.5, channels=2)


def stamp_ahead(script):
    """The amplifier's clock leads, so a trial is scored before the director thinks it decided."""
    read = script.source.read
    script.source.read = lambda now: [replace(chunk, clock_offset=0.24) for chunk in read(now)]


def hold_back_results(script):
    """Scoring goes on and the director hears nothing of it, as between two turns of its thread."""
    acquisition = script.director.acquisition
    stale = acquisition.reading

    def keep_up():
        type(acquisition).keep_up(acquisition)
        acquisition.reading = stale

    acquisition.keep_up = keep_up


def hand_over_results(script):
    vars(script.director.acquisition).pop("keep_up", None)
