"""What a running session has shown so far: effort beside doing nothing."""

from nicegui import ui

from bci import wording
from bci.scoring.evidence import Evidence, Rate
from ideomotor.console.widgets import Notice, Tone, box, card, quiet, with_props
from ideomotor.session.remote.status import Status


class _RateBar:
    def __init__(self, name: str, kind: str) -> None:
        ui.label(name)
        with box(f"rate {kind}") as self._bar:
            self._interval, self._dot = box("interval"), box("dot")
        self._words = ui.label()
        self._name = name

    def show(self, rate: Rate | None) -> None:
        self._interval.visible = self._dot.visible = rate is not None
        self._words.text = wording.describe_rate(rate) if rate else "not measured yet"
        with_props(self._bar, role="img", aria_label=f"{self._name}: {self._words.text}")
        if rate:
            self._interval.style(f"left: {rate.low:.1%}; right: {1 - rate.high:.1%}")
            self._dot.style(f"left: {rate.share:.1%}")


class EvidencePanel:
    def __init__(self) -> None:
        self._shown: tuple[Evidence | None, tuple[str, ...]] | None = None
        with box("stack") as self._whole, card("Successes so far", "evidence") as top:
            with top:
                quiet("with 95% intervals")
            with box("rates"):
                self._effort = _RateBar("Effort", "effort")
                self._idle = _RateBar("Doing nothing", "idle")
            self._verdict = Notice()
            self._details = quiet()

    def show(self, status: Status) -> None:
        if self._shown == (status.evidence, status.electrodes):
            return
        evidence, electrodes = self._shown = status.evidence, status.electrodes
        self._whole.visible = evidence is not None
        if not evidence:
            return
        self._effort.show(evidence.effort)
        self._idle.show(evidence.idle)
        verdict = wording.describe_verdict(evidence) if evidence.idle else ""
        tone: Tone = "good" if evidence.verdict == "apart" else "plain"
        self._verdict.say(verdict, "caution" if evidence.doubtful else tone)
        details = wording.describe_motion(evidence.motion), wording.describe_electrodes(electrodes)
        self._details.text = " ".join(filter(None, details))
