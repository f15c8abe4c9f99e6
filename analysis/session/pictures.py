"""A session's own pictures."""

from functools import partial

from analysis.chapters.chapter import Picture
from analysis.report.effort_figures import rates_figure, scores_figure, strength_figure
from analysis.session.findings import Findings


def rates_picture(found: Findings) -> Picture | None:
    if not (found.evidence and found.evidence.idle):
        return None
    idle = "the pause before each trial" if found.evidence.signal == "emg" else "just watching"
    return Picture(
        partial(rates_figure, found.evidence.effort, found.evidence.idle),
        "Effort beside doing nothing",
        f"Doing nothing is {idle}, judged as the scored trials were. Bars are 95% intervals. The "
        "verdict compares the efforts themselves, so it can be clear where the bars overlap.",
    )


def scores_picture(found: Findings) -> Picture | None:
    if not found.scored:
        return None
    sides = " At the bottom, how hard each side worked; the dotted lines are its resting level."
    limb = ""
    if found.evidence and found.evidence.motion:
        limb = " Below that, how much of the movement the effort drove."
    return Picture(
        partial(scores_figure, found.scored, found.strength, found.results),
        "Score by trial",
        f"The points, and the effort that earned them.{limb}" + sides * bool(found.strength),
    )


def strength_picture(found: Findings) -> Picture | None:
    if not found.strength:
        return None
    stored = found.details.get("stored_assessment")
    return Picture(
        partial(strength_figure, found.strength),
        "Strength of each side",
        f"From the assessment{' of ' + stored['date'] if stored else ''}. Microvolts also depend "
        "on where the electrodes sit, so compare days with care.",
    )
