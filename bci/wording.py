"""The engine's findings in words, the same during a session and in its report."""

from collections.abc import Iterable, Sequence

from bci.scoring.evidence import FEWEST_EFFORTS, FEWEST_IDLE, Evidence, Motion, Rate
from foundation.events import BadChannel, DecoderFit
from foundation.wording import counted, listed

COMPENSATING = 0.3  # by this share of its fist, the healthy side outdoes the affected one
_MOST_ELECTRODES = 4
_TO_TRY = {
    "emg": "Check that the electrodes lie on the muscles. Support the arm, and let it relax fully "
    "between trials. If the muscles cannot work yet, score from the EEG.",
    "eeg": "Check the electrodes over the motor cortex. Ask the patient to feel the movement "
    "rather than picture it, or really to try it, and to do nothing when told to just watch.",
    "emg+eeg": "Both signals must show the effort. Check the electrodes on the muscles and over "
    "the motor cortex, or score from the clearer signal alone.",
}


def describe_decoder(outcome: DecoderFit) -> str:
    if outcome.source == "learning":
        return (
            f"The decoder has learnt from {outcome.trials} of today's efforts, and goes on "
            f"learning. {describe_electrodes(leading_electrodes([outcome]))}"
        )
    instead = "It is not used; the feedback comes from the plain fall of the motor rhythms (ERD)."
    if outcome.instead == "default":
        instead = "It is not used; the feedback comes from the default decoder."
    if outcome.accuracy is None:
        return f"{outcome.trials} clean trials are too few for a decoder. {instead}"
    stored = outcome.source == "stored"
    which = "The stored decoder, recentred for today," if stored else "The new decoder"
    verdict = "It drives the feedback." if outcome.works else f"That may be chance. {instead}"
    return (
        f"{which} was right in {outcome.accuracy:.0%} of {outcome.trials} trials that it had "
        f"not seen; the chance limit is {outcome.chance_limit:.0%}. {verdict}"
    )


def describe_channel(note: BadChannel) -> str:
    return f"{note.name}: {note.cause}. {note.remedy}"


def describe_channels(notes: Iterable[BadChannel]) -> list[str]:
    """Each fault once, with all the channels that had it."""
    names: dict[tuple[str, str], dict[str, None]] = {}
    for note in notes:
        names.setdefault((note.cause, note.remedy), {})[note.name] = None
    return [
        describe_channel(BadChannel("", listed(own), cause, remedy))
        for (cause, remedy), own in names.items()
    ]


def leading_electrodes(fits: Sequence[DecoderFit]) -> tuple[str, ...]:
    """Those that count most in the last fit, if it says."""
    return tuple(fits[-1].electrodes or ())[:_MOST_ELECTRODES] if fits else ()


def describe_electrodes(electrodes: Sequence[str]) -> str:
    return f"These electrodes count most: {', '.join(electrodes)}." if electrodes else ""


def describe_rate(rate: Rate) -> str:
    return f"{rate.successes} of {rate.trials} ({100 * rate.low:.0f} to {rate.high:.0%})"


def describe_rates(evidence: Evidence) -> str:
    def told(rate: Rate, noun: str) -> str:
        return (
            f"{rate.successes} of {counted(rate.trials, noun)} ({rate.share:.0%}; "
            f"95% interval {100 * rate.low:.0f} to {rate.high:.0%})"
        )

    effort = f"Effort succeeded in {told(evidence.effort, 'trial')}."
    if not evidence.idle:
        return effort
    noun = "pause" if evidence.signal == "emg" else "watching trial"
    return f"{effort} Doing nothing would have succeeded in {told(evidence.idle, noun)}."


def describe_verdict(evidence: Evidence) -> str:
    """With what to try, if anything."""
    match evidence.verdict:
        case "unmeasured":
            return "Doing nothing was not measured."
        case "early":
            return (
                "It is too early to tell effort from doing nothing. That takes "
                f"{FEWEST_EFFORTS} scored trials, and {FEWEST_IDLE} of doing nothing."
            )
        case "alike":
            return (
                "So far, effort cannot be told from doing nothing, so any points may be chance. "
                + _TO_TRY[evidence.signal]
            )
        case "faint":
            change = "Easier" if evidence.effort.share < 0.5 else "Harder"
            return (
                "So far, the points do not tell effort from doing nothing, though the signal is "
                f"higher in effort. Try {change}."
            )
        case "apart":
            return "Effort stands out from doing nothing."


def describe_motion(motion: Motion | None) -> str:
    if not motion:
        return ""
    if motion.started is None:
        return f"Effort moved the limb in none of {counted(motion.trials, 'trial')}."
    return (
        f"Effort drove {motion.moved:.0%} of the limb's movement. It moved in {motion.starts} of "
        f"{counted(motion.trials, 'trial')}, typically {motion.started:.1f} s after the cue."
    )
