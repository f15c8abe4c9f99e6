"""What happened in one session, whatever recipe it is analysed by."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from analysis.signal_quality import ChannelQuality, StreamQuality
from bci.emg.assessment import Assessment
from bci.rescoring import rescore
from bci.scoring.evidence import Evidence, weigh
from bci.setup import Setup
from foundation.channels import other_side
from foundation.events import (
    Assessed,
    DecoderFit,
    Event,
    FrameCount,
    Kind,
    Note,
    Result,
    Start,
    ThresholdChange,
    of_kind,
)
from foundation.wording import on_a_clock
from records.recorder import SYNC_EVERY
from records.sessions import Session, ending_of
from records.xdf.decoding import read_events


@dataclass(frozen=True)
class Findings:
    details: dict[str, Any]  # session.json
    setup: Setup
    status: str  # completed, stopped, failed, interrupted or running
    reason: str
    seconds: float
    results: list[Result]  # as the session decided them
    rescored_alike: bool | None  # None if that was not checked
    assessment: Assessment | None
    streams: list[StreamQuality]
    channels: list[ChannelQuality]
    events: tuple[Event, ...]

    def logged(self, kind: type[Kind]) -> list[Kind]:
        return of_kind(self.events, kind)

    @property
    def notes(self) -> list[tuple[str, str]]:
        """The therapist's, each with its time as minutes and seconds."""
        zero = next((event.time for event in self.events if isinstance(event.what, Start)), 0.0)
        return [
            (on_a_clock(round(event.time - zero)), event.what.text)
            for event in self.events
            if isinstance(event.what, Note)
        ]

    @property
    def frames(self) -> dict[str, int]:
        """In a headset."""
        counts = self.logged(FrameCount)
        return {"drawn": sum(c.drawn for c in counts), "dropped": sum(c.dropped for c in counts)}

    @property
    def thresholds(self) -> list[ThresholdChange]:
        return self.logged(ThresholdChange)

    @property
    def decoders(self) -> list[DecoderFit]:
        """Each fit, without its model."""
        return [replace(fit, model=None) for fit in self.logged(DecoderFit)]

    @property
    def tested_decoders(self) -> list[DecoderFit]:
        """One that goes on learning has no test of its own: the watching trials are its test."""
        return [fit for fit in self.decoders if fit.source != "learning"]

    @property
    def scored(self) -> list[Result]:
        """Every attempt at a scored trial, void ones included."""
        return [result for result in self.results if result.measure == "effort"]

    @cached_property
    def evidence(self) -> Evidence | None:
        return weigh(self.results)

    @property
    def strength(self) -> list[dict[str, Any]]:
        """The assessment: the affected side's row, then the healthy side's."""
        if not self.assessment:
            return []
        rest, fist = self.assessment.side_rest, self.assessment.side_fist
        sides = {"affected": self.setup.affected, "healthy": other_side(self.setup.affected)}
        return [
            {"role": role, "side": side, "rest_uv": 1e6 * rest[side], "fist_uv": 1e6 * fist[side]}
            for role, side in sides.items()
        ]


def examine(session: Session, measured: Mapping[str, Any], *, score_again: bool) -> Findings:
    """`measured` is what measuring found out about its recording."""
    events = tuple(read_events(session.recording))
    setup = Setup.from_event(events[0])
    results, assessed = of_kind(events, Result), of_kind(events, Assessed)
    rescored_alike = None
    if score_again:
        # A crash can fall between a trial's last samples and its result.
        rescored_alike = _outcomes(rescore(session.recording)[: len(results)]) == _outcomes(results)
    return Findings(
        session.details,
        setup,
        *_ending(session, events),
        seconds=measured["seconds"],
        results=results,
        rescored_alike=rescored_alike,
        assessment=Assessment.from_json(assessed[-1].stored()) if assessed else setup.assessment,
        streams=[StreamQuality(**stream) for stream in measured["streams"]],
        channels=[ChannelQuality(**quality) for quality in measured["quality"]],
        events=events,
    )


def _outcomes(results: list[Result]) -> list[tuple[Any, ...]]:
    return [(r.trial, r.attempt, r.valid, r.score) for r in results]


def _ending(session: Session, events: Sequence[Event]) -> tuple[str, str]:
    if end := ending_of(events):
        return end.status, end.reason
    if session.details["status"] == "failed":  # the disk took no more
        return "failed", session.details["reason"]
    size = session.recording.stat().st_size
    time.sleep(3 * SYNC_EVERY)
    return ("running" if session.recording.stat().st_size > size else "interrupted"), ""
