"""A course in plain sentences: for the therapist, and for the patient in their language."""

import math

from analysis.progress.course import Course, Series
from analysis.progress.uncertainty import FEWEST_FOR_A_TREND
from foundation.wording import counted
from records.clinical_scores import SCALES

_FOR_PATIENTS = {
    "en": {
        "title": "Your training",
        "sessions": "Sessions",
        "trials": "Movements practised",
        "minutes": "Minutes of practice",
        "dose": "Movements so far",
        "session": "Session",
        "day": "{0.day} {0:%b}",
        "month": "{0:%b %Y}",
        "strength": "Muscle activity on your recovering side",
        "rose": "Your muscles have become more active since you began.",
        "fell": "The readings have been lower lately. Go through them with your therapist.",
        "steady": "The readings vary from day to day, and show no clear change so far.",
        "early": "It is too early to tell whether this is changing.",
        "closing": "Thank you for your effort. Ask your therapist what these figures mean for you.",
        "not_live": "An example: these figures are not from a patient's training.",
    },
    "zh": {
        "title": "您的训练",
        "sessions": "训练次数",
        "trials": "练习的动作",
        "minutes": "练习的分钟数",
        "dose": "累计动作次数",
        "session": "训练",
        "day": "{0.month}月{0.day}日",
        "month": "{0.year}年{0.month}月",
        "strength": "患侧的肌肉活动",
        "rose": "从开始训练到现在，您的肌肉活动增强了。",
        "fell": "最近的读数有所下降。请和治疗师一起查看。",
        "steady": "读数每天都有波动，目前还没有明显的变化。",
        "early": "现在判断是否有变化还为时过早。",
        "closing": "感谢您的努力。这些数字对您的意义，请询问治疗师。",
        "not_live": "示例：这些数字并非来自患者的训练。",
    },
}


def patient_words(language: str | None) -> dict[str, str]:
    code = (language or "en").partition("-")[0]
    code = code if code in _FOR_PATIENTS else "en"
    return _FOR_PATIENTS[code] | {"language": code}


def summary(course: Course) -> list[str]:
    sentences = [_dose(course)]
    sentences += [
        f"{series.title}: {series.verdict}{detail(series, course.confidence)}."
        for series in course.series
        if series.measure.judged
    ]
    for key, scale in SCALES.items():
        scores = [f"{day[key]:g} on {when}" for when, day in course.clinical.items() if key in day]
        if scores:
            sentences.append(
                f"{scale.title}: {', then '.join(dict.fromkeys((scores[0], scores[-1])))}."
            )
    return sentences


def _dose(course: Course) -> str:
    if not course.visits:
        return "There is no session yet."
    return (
        f"{counted(len(course.visits), 'session')} on {counted(course.days, 'day')}, with "
        f"{counted(course.trials, 'trial')} and {course.minutes:.1f} min of practice."
    )


def detail(series: Series, confidence: float) -> str:
    """What follows the verdict."""
    if not (line := series.trend):
        return f" ({len(series.points)} of the {FEWEST_FOR_A_TREND} sessions that it takes)"
    measure, changes = series.measure, (line.change, line.low, line.high)
    if measure.proportional:
        change, low, high = (f"{math.expm1(c):+.0%}".replace("-", "−") for c in changes)
    else:
        change, low, high = (measure.written(c, signed=True) for c in changes)
        change += " points" * (measure.unit == "%")
    first, last = (measure.with_unit(series.on_the_line(series.times[at])) for at in (0, -1))
    span = f" from about {first} to {last}" if series.direction else ""
    return f"{span} ({change}; {100 * confidence:.3g}% interval {low} to {high})"
