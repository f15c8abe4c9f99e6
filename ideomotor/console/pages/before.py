"""Before the start: streams, electrodes, traces and equipment, and the button that starts it."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from nicegui import ui

from devices.rig import Rig
from foundation.errors import UserError
from ideomotor.console.background import EQUIPMENT, LSL
from ideomotor.console.frame import patient_title
from ideomotor.console.signals import pictures
from ideomotor.console.signals.watching import Signals, look_at
from ideomotor.console.widgets import (
    Notice,
    address,
    box,
    button,
    card,
    question_fields,
    quiet,
    svg,
    with_props,
)
from ideomotor.console.workspace import Choice, Workspace
from ideomotor.readiness.checks import Check, check_disk, check_headset, check_sound, check_vibrator
from ideomotor.readiness.streams import look_for_streams
from ideomotor.session.opening.channel_needs import Misfit
from ideomotor.session.planning.request import Request
from ideomotor.session.remote.handle import start_session
from records.patients import Patient

_LOOK_EVERY = 0.5  # seconds
_GOING_ON = "The session goes on from its next trial. Leave the electrodes where they were."


class BeforePage:
    def __init__(self, space: Workspace, patient: Patient, choice: Choice | None) -> None:
        """With no choice, the patient's latest session goes on."""
        self._space, self._patient, self._choice = space, patient, choice
        self._listed = False  # whether the streams were listed since the rig opened
        self._answers: Callable[[], dict[str, int | None]] = dict
        tools = patient_title("Before the start", patient.id)
        going_on = Request("", patient.id, resume=True, data=space.data)
        self._request, remark = space.request(patient, choice) if choice else (going_on, _GOING_ON)
        plan = self._request.plan()
        self._protocol, self._rig, self._display = plan.protocol, plan.rig, plan.display_kind
        self._check_headset = partial(check_headset, display=plan.display)
        with tools:
            self._start = button("Start session", self._begin, "play_arrow", "main").classes(
                "large"
            )
        length = plan.timeline.length
        parts = (plan.protocol.title, length, f"{patient.affected} side affected", plan.rig.title)
        quiet(" · ".join((*parts, self._display.title))).style("margin-top: -.9rem")
        self._mistake = Notice()
        Notice(remark, "caution")
        if (disk := check_disk(space.data)).grade != "good":
            Notice(disk.text, pictures.TONES[disk.grade])
        with box("split"):
            with box("stack"):
                if choice:
                    self._add_questions()
                self._add_electrodes()
                self._add_equipment()
            with card("Signals"):
                self._source, self._streams = Notice(), box("stack tight")
                self._traces = svg().classes("traces")
                quiet(pictures.describe_scales())
        ui.timer(_LOOK_EVERY, self._look)

    def _add_questions(self) -> None:
        if any(question.when == "before" for question in self._protocol.questions.values()):
            with card("Ask the patient"):
                self._answers = question_fields(self._protocol.model_dump(mode="json"), "before")

    def _add_electrodes(self) -> None:
        with card("Electrodes"):
            self._misfit = Notice()
            self._adapt = button("Use the rig's electrodes for this session", "#")
            self._adapt.visible = False
            self._verdict = Notice("Opening the rig…", "plain")
            with box("maps"):
                self._head, self._arms = svg(), svg()

    def _add_equipment(self) -> None:
        async def test(check: Callable[[Rig], Check], pressed: ui.button) -> None:
            pressed.props("loading")
            with result.on_mistake():
                if not all(s.status().over for s in self._space.open_sessions().values()):
                    raise UserError("A session is running, and a test would disturb its patient.")
                found = await EQUIPMENT.run(check, self._rig)
                result.say(f"{found.name}: {found.text}", pictures.TONES[found.grade])
            pressed.props(remove="loading")

        tests = (
            ("Test sound", check_sound, "volume_up"),
            ("Test vibrator", check_vibrator, "vibration"),
            ("Test headset", self._check_headset, "view_in_ar"),
        )
        with card("Equipment") as top:
            with top, box("bar"):
                for name, check, icon in tests:
                    pressed = button(name, None, icon)
                    pressed.on_click(partial(test, check, pressed))
            result = Notice()
            if self._display.headset and self._patient.posture == "lying":
                quiet("The patient is lying down: once the session runs, press Recentre.")

    async def _list_streams(self) -> None:
        with suppress(UserError):  # the rig's own message says more
            found = await LSL[self._rig.lsl_network].run(look_for_streams, self._rig.lsl_network)
            with self._streams.clear():
                for words in [stream.words for stream in found] or ["No LSL stream is in sight."]:
                    quiet(words)

    async def _look(self) -> None:
        try:
            self._show(await LSL[self._rig.lsl_network].run(look_at, self._rig, self._protocol))
        except UserError as error:
            self._verdict.say(f"{error}\nThis page keeps trying.")
            self._start.disable()
            self._listed = False
        else:
            self._listed, listed = True, self._listed
            if listed:
                return
        if self._rig.streams:
            await self._list_streams()

    def _show(self, signals: Signals) -> None:
        qualities = signals.qualities
        poor = sorted((q for q in qualities if q.grade != "good"), key=lambda q: q.grade)
        self._show_misfit(signals.misfit)
        if poor:
            self._verdict.say("\n".join(q.words for q in poor), pictures.TONES[poor[0].grade])
        elif qualities:
            self._verdict.say(f"All {len(qualities)} channels are good.", "good")
        else:
            self._verdict.say("Listening to the electrodes…", "plain")
        self._start.enabled = not signals.misfit
        self._start.text = "Start anyway" if poor and poor[0].grade == "bad" else "Start session"
        remarks = [f"This is {signals.origin} data, not the patient's."] * (
            signals.origin != "live"
        )
        self._source.say("\n".join(remarks + signals.remarks), "caution")
        self._head.content = pictures.head_svg(qualities)
        self._arms.content = pictures.arms_svg(qualities, self._patient.affected)
        self._traces.content = signals.traces

    def _show_misfit(self, misfit: Misfit | None) -> None:
        """A session that goes on has no choice, and keeps its electrodes."""
        self._misfit.say(misfit.problem if misfit else "")
        self._adapt.visible = bool(misfit and misfit.eeg and self._choice)
        if misfit and self._choice:
            adapted = replace(self._choice, eeg=misfit.eeg)
            with_props(self._adapt, href=adapted.address_for(self._patient))

    async def _begin(self) -> None:
        self._start.props("loading")
        with self._mistake.on_mistake():
            request = replace(self._request, answers=self._answers())
            session = await asyncio.to_thread(start_session, request)
            if self._choice:
                self._space.remember(self._patient, self._choice)
            ui.navigate.to(address("live", session.id))
            return
        self._start.props(remove="loading")
