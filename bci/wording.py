"""The engine's findings in words, the same during a session and in its report."""

from typing import Any

COMPENSATING = 0.3  # by this share of its fist, the healthy side outdoes the affected one


def describe_decoder(outcome: dict[str, Any]) -> str:
    if outcome.get("source") == "learning":
        return (
            f"The decoder has learnt from {outcome['trials']} of today's efforts, and goes on "
            f"learning. These electrodes count most: {', '.join(outcome['electrodes'][:4])}."
        )
    instead = "It is not used; the feedback comes from the plain fall of the motor rhythms (ERD)."
    if outcome.get("instead") == "default":
        instead = "It is not used; the feedback comes from the default decoder."
    if outcome["accuracy"] is None:
        return f"{outcome['trials']} clean trials are too few for a decoder. {instead}"
    stored = outcome["source"] == "stored"
    which = "The stored decoder, recentred for today," if stored else "The new decoder"
    verdict = "It drives the feedback." if outcome["works"] else f"That may be chance. {instead}"
    return (
        f"{which} was right in {outcome['accuracy']:.0%} of {outcome['trials']} trials that it had "
        f"not seen; the chance limit is {outcome['chance_limit']:.0%}. {verdict}"
    )


def describe_channel(note: dict[str, Any]) -> str:
    return f"{note['name']}: {note['cause']}. {note['remedy']}"
