"""What stands beside a protocol's text: a form, the timeline, and the spoken cues."""

import base64
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import html, ui

from foundation.errors import UserError
from foundation.settings.library import REMOVE
from foundation.settings.units import describe_duration
from foundation.wording import counted
from ideomotor.console.background import SPEECH
from ideomotor.console.editing import timeline_picture
from ideomotor.console.editing.cues import cues_of, speak
from ideomotor.console.widgets import Notice, box, button, field, heading, quiet, svg, with_props
from ideomotor.console.workspace import Workspace
from protocols.schema import RULES, Protocol
from protocols.timeline import Step, Timeline
from records.patients import LANGUAGES

_SIGNALS = {"emg": "Muscles (EMG)", "eeg": "Brain (EEG)", "both": "Both"}
_RULES = {rule: rule.capitalize() for rule in RULES} | {"published": "As published"}
_FEEDBACK = {
    "voice": "Voice",
    "captions": "Captions",
    "meter": "Effort meter",
    "score": "Score",
    "sounds": "Sounds",
    "vibration": "Vibration",
}


def settings_form(protocol: Protocol, change: Callable[[tuple[str, ...], Any], None]) -> None:
    def bound(control: Any, *path: str, written: Callable[[Any], Any] = lambda x: x) -> None:
        def changed() -> None:
            if control.value not in (None, ""):
                change(path, written(control.value))

        control.on_value_change(changed)
        if not isinstance(control, ui.switch):
            field(control).props("dense")

    def count(label: str, value: float, *path: str, unit: str = "") -> None:
        def written(number: float) -> int | str:
            return int(number) if number % 1 == 0 and not unit else f"{number:g}{unit}"

        control = ui.number(label, value=value, format="%g", suffix=unit.strip())
        bound(control, *path, written=written)

    def choose(label: str, options: dict[Any, str], value: Any, *path: str) -> None:
        bound(ui.select(options, label=label, value=value), *path)

    scoring, languages = protocol.scoring, {protocol.language: protocol.language} | LANGUAGES
    with box("fields"):
        bound(ui.input("Title", value=protocol.title), "title")
        choose("Language", languages, protocol.language, "language")
        if len(days := sorted({block.day for block in protocol.blocks.values()})) > 1:
            options = {REMOVE: "All in one"} | {day: str(day) for day in days}
            choose("Day", options, protocol.day or REMOVE, "day")
    heading("Trials", 3)
    with box("fields"):
        for name, block in protocol.blocks.items():
            for condition, number in block.trials.items():
                count(f"{name}: {condition}", number, "blocks", name, "trials", condition)
            if block.repeat > 1:
                count(f"{name}: runs", block.repeat, "blocks", name, "repeat")
            for key in ("break_between", "break_after"):
                if seconds := getattr(block, key):
                    count(
                        f"{name}: {key.replace('_', ' ')}", seconds, "blocks", name, key, unit=" s"
                    )
    heading("Scoring", 3)
    with box("fields"):
        choose("Scores come from", _SIGNALS, scoring.signal, "scoring", "signal")
        choose("Difficulty", _RULES, scoring.rule, "scoring", "rule")
        percent = round(100 * scoring.success_rate, 6)
        count("Success to aim for", percent, "scoring", "success_rate", unit="%")
    heading("Feedback", 3)
    with box("bar"):
        for key, label in _FEEDBACK.items():
            switch = ui.switch(label, value=getattr(protocol.feedback, key))
            bound(switch, "feedback", key, written=lambda on: "yes" if on else "no")


def timeline_chart(protocol: Protocol, timeline: Timeline) -> None:
    heading(f"The session: {timeline.length}", 3)
    with box("gantt"):
        for row in timeline_picture.block_rows(protocol, timeline):
            ui.label(row.name)
            svg(timeline_picture.row_svg(row, timeline.duration))
            trials = f"{counted(row.trials, 'trial')}, " * bool(row.trials)
            quiet(trials + describe_duration(round(row.duration)))
    with box("bar"):
        for kind, name in timeline_picture.ACTIVITIES.items():
            quiet(name).classes(f"key {kind}")
    for block, rule in {s.block: s.only_if for s in timeline.possible if s.only_if}.items():
        quiet(f"The block '{block}' is added when {rule}.")
    heading("One trial of each kind", 3)
    for condition, steps in timeline_picture.first_trials(timeline).items():
        with box("stack tight"):
            quiet(condition)
            with box("phases"):
                for step in steps:
                    text = f"{step.phase}\n{describe_duration(step.duration)}"
                    phase = ui.label(text).classes(timeline_picture.activity(step))
                    with_props(phase.style(f"flex: {step.duration} 1 0"), title=text)


def cue_list(space: Workspace, protocol: Protocol, timeline: Timeline) -> None:
    cues = cues_of(protocol, timeline)
    if not cues:
        quiet("Nothing is spoken in this protocol.")
        return
    player = html.audio()

    async def play(cue: Step, pressed: ui.button, result: Notice) -> None:
        pressed.props("loading")
        with result.on_mistake():
            recordings = protocol.voice.recordings
            if recordings and not space.holds(Path(recordings)):
                raise UserError("The console plays recordings only from within the data folder.")
            spoken = await SPEECH.run(speak, protocol, cue)
            source = f"data:audio/wav;base64,{base64.b64encode(spoken.wav).decode()}"
            ui.run_javascript(
                f"Object.assign(getHtmlElement({player.id}), {{src: '{source}'}}).play()"
            )
            takes = f"It takes {spoken.seconds:.1f} s"
            if spoken.seconds > cue.duration:
                result.say(f"{takes}, and its phase lasts {cue.duration:g} s.", "caution")
            elif math.isfinite(cue.duration):
                result.say(f"{takes} of {cue.duration:g} s.", "good")
            else:
                result.say(f"{takes}.", "good")
        pressed.props(remove="loading")

    with box("list"):
        for cue in cues:
            with box(""):
                listen = with_props(
                    button("", None, "play_arrow"), aria_label=f"Play: {cue.speech}"
                )
                with box("grow"):
                    ui.label(cue.speech)
                    quiet(f"{cue.condition or cue.block} · {cue.phase}")
                    listen.on_click(partial(play, cue, listen, Notice()))
