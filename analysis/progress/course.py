"""A patient's sessions side by side. Only those of one origin and affected side are compared."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime

from analysis.progress.measures import MEASURES, Measure
from analysis.progress.session_figures import SessionFigures, figures_of
from analysis.progress.uncertainty import Point, Trend, trend
from analysis.study.sittings import ORIGIN_CAUTIONS
from foundation.errors import UserError
from foundation.wording import counted
from records.clinical_scores import Scores, read_scores
from records.patients import Patient
from records.sessions import Session, sessions_of

_FALSE_ALARMS = 0.05  # for all trends of a course together
_SHORTEST_IN_DAYS = 2


@dataclass(frozen=True)
class Visit:
    session: Session
    started: datetime  # by the clock on the wall
    time: float  # its place along the course: days from the first, or else its number
    figures: SessionFigures


@dataclass(frozen=True)
class Series:
    key: str
    basis: str
    title: str
    times: list[float]
    points: list[Point]
    trend: Trend | None  # in logarithms, for a proportional measure

    @property
    def measure(self) -> Measure:
        return MEASURES[self.key]

    @property
    def direction(self) -> int:
        return self.trend.direction if self.trend else 0

    def on_the_line(self, time: float) -> float:
        assert self.trend
        share = (time - self.times[0]) / (self.times[-1] - self.times[0])
        value = self.trend.start + share * self.trend.change
        return math.exp(value) if self.measure.proportional else value

    @property
    def verdict(self) -> str:
        measure = self.measure
        if not self.trend:
            return "no trend yet"
        return ("no clear change", measure.rise, measure.fall)[self.direction]


@dataclass(frozen=True)
class Course:
    patient: Patient
    origin: str
    visits: list[Visit]  # oldest first
    by_date: bool  # whether `Visit.time` is in days
    series: list[Series]
    confidence: float  # of each trend's interval
    clinical: Scores
    cautions: list[str]

    @property
    def trials(self) -> int:
        return sum(visit.figures.trials for visit in self.visits)

    @property
    def minutes(self) -> float:
        return sum(visit.figures.minutes for visit in self.visits)

    @property
    def days(self) -> int:
        return len({visit.started.date() for visit in self.visits})


def follow_course(patient: Patient, origin: str | None = None) -> Course:
    """By default of the live sessions or, if there is none, of the newest one's origin."""
    cautions: list[str] = []
    sessions = list(sessions_of(patient, cautions.append))
    origins = [session.details["origin"] for session in sessions]
    origin = origin or ("live" if "live" in origins or not origins else origins[0])
    measured = []
    for session in _comparable(sessions[::-1], patient, origin, cautions):
        try:
            measured.append((session, figures_of(session)))
        except (UserError, OSError) as error:
            cautions.append(f"A session is left out. {error}")
    starts = [datetime.fromisoformat(s.details["started"]) for s, _ in measured]
    days = [(start - starts[0]).total_seconds() / 86400 for start in starts]
    by_date = max(days, default=0) >= _SHORTEST_IN_DAYS
    visits = [
        Visit(session, starts[at].replace(tzinfo=None), days[at] if by_date else at + 1, figures)
        for at, (session, figures) in enumerate(measured)
    ]
    series, confidence = _series(visits)
    cautions += _changes_of_rule(visits)
    if visits and origin in ORIGIN_CAUTIONS:
        cautions.insert(0, ORIGIN_CAUTIONS[origin])
    clinical = read_scores(patient)
    return Course(patient, origin, visits, by_date, series, confidence, clinical, cautions)


def _comparable(
    sessions: list[Session], patient: Patient, origin: str, cautions: list[str]
) -> list[Session]:
    kept, left_out = [], Counter[str]()
    for session in sessions:
        details = session.details
        if details["origin"] != origin:
            left_out[f"with {details['origin']} data"] += 1
        elif details["affected"] != patient.affected:
            left_out[f"with the {details['affected']} side stored as affected"] += 1
        else:
            kept.append(session)
    cautions += [f"Left out: {counted(n, 'session')} {why}." for why, n in left_out.items()]
    return kept


def _changes_of_rule(visits: list[Visit]) -> list[str]:
    first_days: dict[int, date] = {}
    for visit in visits:
        if visit.figures.rule_version:
            first_days.setdefault(visit.figures.rule_version, visit.started.date())
    return [
        f"From {day} on, sessions were scored by version {version} of the rule. The decoder's "
        "accuracy and the EEG's difficulty get new charts from then. A step in any other measure "
        "on that day may come from this change, and not from the patient."
        for version, day in list(first_days.items())[1:]
    ]


def _series(visits: list[Visit]) -> tuple[list[Series], float]:
    groups: dict[tuple[str, str], list[tuple[float, Point]]] = {}
    for key in MEASURES:
        for visit in visits:
            if found := visit.figures.measures.get(key):
                groups.setdefault((key, found.basis), []).append((visit.time, found.point))
    judged = sum(MEASURES[key].judged for key, _ in groups)
    confidence = 1 - _FALSE_ALARMS / max(judged, 5)  # Bonferroni
    series, bases = [], Counter(key for key, _ in groups)
    for (key, basis), members in groups.items():
        measure = MEASURES[key]
        times, points = [time for time, _ in members], [point for _, point in members]
        values = [math.log(p.value) if measure.proportional else p.value for p in points]
        line = trend(times, values, confidence) if measure.judged else None
        title = f"{measure.title} · {basis}" if bases[key] > 1 else measure.title
        series.append(Series(key, basis, title, times, points, line))
    return series, confidence
