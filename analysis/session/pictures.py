"""A session's own pictures."""

from functools import partial

from analysis.chapters.chapter import Picture
from analysis.report.effort_figures import scores_figure, strength_figure
from analysis.session.findings import Findings


def scores_picture(found: Findings) -> Picture | None:
    if not found.scored:
        return None
    sides = " At the bottom, how hard each side worked; the dotted lines are its resting level."
    return Picture(
        partial(scores_figure, found.scored, found.strength),
        "Score by trial",
        "The points, and the effort that earned them." + sides * bool(found.strength),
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
