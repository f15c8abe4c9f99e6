"""A session in a few plain sentences, for the therapist."""

from collections import Counter
from collections.abc import Iterator

from analysis.session.findings import Findings
from bci.wording import (
    COMPENSATING,
    describe_channels,
    describe_decoder,
    describe_motion,
    describe_rates,
    describe_verdict,
)
from foundation.events import (
    Advice,
    BadChannel,
    Fatigue,
    Feedback,
    Interruption,
    ThresholdChange,
    Vibration,
)
from foundation.settings.units import describe_duration
from foundation.wording import counted


def cautions(findings: Findings) -> list[str]:
    """What must be known before any figure is read."""
    length = describe_duration(round(findings.seconds))
    by_status = {
        "interrupted": f"The session was interrupted after {length}, by a crash or a power cut. "
        "This report covers what had been recorded.",
        "running": f"The session is still running. This report covers its first {length}.",
        "stopped": f"The therapist stopped the session after {length}.",
        "failed": f"The session ended early, after {length}. {findings.reason}",
    }
    found = [by_status.get(findings.status)]
    if resumed := len(findings.logged(Interruption)):
        found.append(f"The session was cut short and resumed {counted(resumed, 'time')}.")
    if findings.rescored_alike is False:
        found.append("Scoring the raw recording again gives other scores than were shown.")
    found += describe_channels(findings.logged(BadChannel))
    if findings.evidence and findings.evidence.doubtful:
        found.append(describe_verdict(findings.evidence))
    return [caution for caution in found if caution]


def summary(findings: Findings, of_the_chapters: list[str]) -> list[str]:
    training = [*_trials(findings), *_strength(findings), *_training(findings)]
    return [*filter(None, (*_evidence(findings), *training)), *of_the_chapters, *_signals(findings)]


def _evidence(findings: Findings) -> Iterator[str]:
    if evidence := findings.evidence:
        yield describe_rates(evidence)
        if not evidence.doubtful:  # or else it is among the cautions
            yield describe_verdict(evidence)
        yield describe_motion(evidence.motion)


def _trials(findings: Findings) -> Iterator[str]:
    scores = Counter(result.score for result in findings.scored if result.score)
    if count := scores.total():
        total = sum(points * n for points, n in scores.items())
        spread = ", ".join(
            f"{scores[p]} with {counted(p, 'point')}" for p in (3, 2, 1) if scores[p]
        )
        seen = findings.logged(Feedback)
        game = sum(feedback.shown for feedback in seen)
        differs = game != sum(feedback.score for feedback in seen)
        yield (
            f"{counted(count, 'trial')} scored {total} of {3 * count} points: {spread}."
            + f" The game gives none for a miss, and showed {game}." * differs
        )
    else:
        done = sum(result.valid for result in findings.results)
        yield f"{counted(done, 'trial')} completed, with no scores."
    reasons = Counter(result.reason for result in findings.results if not result.valid)
    if reasons:
        why = "; ".join(f"{reason} ({n})" for reason, n in reasons.most_common())
        yield f"{counted(reasons.total(), 'attempt')} did not count: {why}."


def _strength(findings: Findings) -> Iterator[str]:
    if not findings.assessment:
        return
    affected, healthy = findings.strength
    stored = findings.details.get("stored_assessment")
    when = f"In the assessment of {stored['date']}" if stored else "In the assessment"
    if not findings.assessment.is_voluntary(findings.setup.affected):
        yield (
            f"{when}, the affected ({affected['side']}) side showed no clear voluntary activity: "
            f"{affected['fist_uv']:.1f} µV in a fist and {affected['rest_uv']:.1f} µV at rest."
        )
    else:
        yield (
            f"{when}, the affected ({affected['side']}) fist reached {affected['fist_uv']:.0f} µV, "
            f"which is {affected['fist_uv'] / healthy['fist_uv']:.0%} of the healthy one."
        )
    if findings.scored and findings.setup.scoring.rule == "published":
        yield (
            "The published rule averages both arms, so a high score can come from the healthy "
            "arm alone. Check the affected side's own activity."
        )


def _training(findings: Findings) -> Iterator[str]:
    yield from (note.text for note in findings.logged(Advice))
    yield from map(describe_decoder, findings.decoders[-1:])
    valid = [result for result in findings.scored if result.valid]
    if changes := findings.logged(ThresholdChange):
        first, last = changes[0].two_points_from, changes[-1].two_points_from
        moved = (
            f"went from {first:.0%} to {last:.0%}" if last != first else f"stayed at {first:.0%}"
        )
        yield (
            f"The aim is that {findings.setup.scoring.success_rate:.0%} of the trials succeed, "
            f"with 2 or 3 points. The effort needed for that {moved}."
        )
    if helped := sum((result.compensation or 0) > COMPENSATING for result in valid):
        yield (
            f"In {counted(helped, 'trial')}, the healthy side worked much harder than the "
            "affected one, which is compensation."
        )
    if tired := findings.logged(Fatigue):
        trials = ", ".join(str(note.trial) for note in tired)
        yield f"Effort had fallen clearly by trial {trials}: the patient may have been tiring."
    if (comfort := findings.details.get("comfort")) is not None:
        yield f"The patient rated the session's comfort {comfort} of 10."


def _signals(findings: Findings) -> Iterator[str]:
    poor = [quality.channel for quality in findings.channels if quality.verdict != "good"]
    if poor:
        yield f"Check these channels before the next session: {', '.join(poor)}."
    elif findings.channels:
        yield f"All {len(findings.channels)} channels had a good signal."
    if dropped := findings.frames["dropped"]:
        share = dropped / (dropped + findings.frames["drawn"])
        yield f"The headset dropped {counted(dropped, 'frame')} ({share:.1%})."
    if skipped := sum(bool(burst.skipped) for burst in findings.logged(Vibration)):
        yield f"{counted(skipped, 'vibration')} could not be given."
    for stream in findings.streams:
        if stream.gaps:
            yield (
                f"'{stream.stream}' has {counted(stream.gaps, 'gap')}, with "
                f"{stream.missing_seconds:.2f} s missing."
            )
