"""Checks that need the whole protocol."""

import os
from collections.abc import Callable, Collection

from foundation.channels import SIDES, motor_site
from foundation.settings.document import KeyPath
from foundation.settings.schema import Found
from protocols.calibration_checks import calibration_mistakes
from protocols.schema import FITTED_DECODERS, Protocol
from protocols.trials import LIMBS, Block, order_mistakes
from protocols.words import Phrases, Words

MAX_PHASES = 50_000
_OUTLINE = ("conditions", "phases", "blocks", "trials", "opening", "closing", "day")
_UNSENSED = {
    "title", "description", "format", "recipe", "questions", "ask", "answers", "when", "analyse",
    "success_rate", "easiest", "hardest", "false_alarms", "two_points_from", "three_points_from",
    "starting_model", "watch_every",
    "carry_over", "repeats", "break_when_tired", "emg_band", "order", "at_most_in_a_row",
    "break_between", "break_after", "wait_for_therapist",
}  # fmt: skip


def whole_protocol_mistakes(protocol: Protocol, unknown: Collection[str] = ()) -> Found:
    """A check is passed over if it reads one of the `unknown` settings."""

    def run(check: Callable[[Protocol], Found], reads: str) -> Found:
        if not set(unknown) & {*_OUTLINE, *reads.split()}:
            yield from check(protocol)

    if "blocks" not in unknown:
        yield from order_mistakes(protocol.blocks, "blocks")
    yield from _files(protocol)
    if too_large := list(run(_size, "before only_if")):
        yield from too_large
        return
    yield from run(_measures, "measure using scoring signal signals emg")
    yield from run(_eeg, "measure using scoring signal decoder signals eeg")
    yield from run(_scored_side, "measure using scoring rule signal")
    yield from run(_assessment_first, "measure before")
    untranslated = list(run(_translations, "language phrases " + " ".join(Phrases.model_fields)))
    yield from untranslated
    # This one compiles the protocol, and reads all that the patient senses.
    if not untranslated and set(unknown) <= _UNSENSED:
        yield from calibration_mistakes(protocol)


def _size(protocol: Protocol) -> Found:
    blocks = protocol.todays_blocks().values()
    sizes = [_phases_in(block, protocol) for block in blocks]
    total = sum(sizes) + sum(block.repeat - 1 for block in blocks if block.break_between)
    if total > MAX_PHASES:
        yield ("blocks",), f"this makes {total:,} phases. Use {MAX_PHASES:,} or fewer."
    elif not blocks:
        days = ", ".join(map(str, sorted({block.day for block in protocol.blocks.values()})))
        yield ("day",), f"no block runs on this day. Choose from: {days}."
    elif next(iter(blocks)).only_if:
        yield ("blocks",), "the first block always runs. Remove its 'only_if', or move it down."
    elif not any(size for size, block in zip(sizes, blocks, strict=True) if not block.only_if):
        yield ("blocks",), "there is nothing to run. Give a block some trials."


def _phases_in(block: Block, protocol: Protocol) -> int:
    in_trials = sum(n * len(protocol.conditions[name].phases) for name, n in block.trials.items())
    return block.repeat * in_trials + len(block.opening) + len(block.closing)


def _measures(protocol: Protocol) -> Found:
    on_muscles = ("rest", "strength", *["effort"] * (protocol.scoring.signal != "eeg"))
    measured = [(path, p) for path, p in protocol.phases_in_use() if p.measure in on_muscles]
    if measured and not protocol.signals.emg:
        message = "measuring needs EMG. Name the muscles under 'signals:', as in 'emg: FPL FCR'."
        yield (*measured[0][0], "measure"), message
    strength = [(path, phase) for path, phase in measured if phase.measure == "strength"]
    if not strength:
        return  # any scoring then rests on a stored assessment
    sides = {LIMBS[phase.using or ""][1] for _, phase in strength}
    if not ("both" in sides or {"left", "right"} <= sides or {"affected", "healthy"} <= sides):
        message = "an assessment needs the strength of both sides. Add trials for the other one."
        yield (*strength[0][0], "measure"), message
    if not any(phase.measure == "rest" for _, phase in measured):
        message = "an assessment needs rest too. Add a trial with 'measure: rest'."
        yield (*strength[0][0], "measure"), message


def _eeg(protocol: Protocol) -> Found:
    limbs = {
        LIMBS[p.using or "both arms"][0]
        for _, p in protocol.phases_in_use()
        if p.measure == "effort"
    }
    if protocol.scoring.signal == "emg" or not limbs:
        return
    eeg = protocol.signals.eeg
    if not all(motor_site(limb, side, eeg) for limb in limbs for side in SIDES):
        yield ("signals", "eeg"), "scoring from EEG needs the motor cortex. Add C3, Cz and C4."
    elif protocol.scoring.decoder in FITTED_DECODERS and len(eeg) < 3:
        yield ("signals", "eeg"), "a decoder needs 3 channels or more. Add some."


def _scored_side(protocol: Protocol) -> Found:
    if protocol.scoring.rule != "adaptive" or protocol.scoring.signal == "eeg":
        return
    for path, phase in protocol.phases_in_use():
        if phase.measure == "effort" and (phase.using or "").startswith("healthy"):
            yield path, "the adaptive rule scores the affected side alone. Use that side, or both."


def _assessment_first(protocol: Protocol) -> Found:
    scored = False
    for name, block in protocol.todays_blocks().items():
        measures = {protocol.conditions[c].measure for c, count in block.trials.items() if count}
        scored |= "effort" in measures
        if scored and measures & {"rest", "strength", "calibration"}:
            message = "scores rest on what this block measures. Put it before the scored trials."
            yield ("blocks", name), message


def _translations(protocol: Protocol) -> Found:
    texts: list[tuple[KeyPath, Words | None]] = [
        ((*path, key), getattr(phase, key))
        for path, phase in protocol.phases_in_use()
        for key in ("say", "text")
    ]
    for name, question in protocol.questions.items():
        texts += [(("questions", name), words) for words in (question.ask, *question.answers)]
    language = protocol.language

    def lacks_it(words: Words | None) -> bool:
        return isinstance(words, dict) and language not in words

    for path, words in texts:
        if lacks_it(words):
            yield path, f"there is no text in '{language}'. Add a line '{language}: ...'."
    untranslated = [name for name, words in protocol.phrases if lacks_it(words)]
    if untranslated:
        yield ("language",), f"translate these under 'phrases:': {', '.join(untranslated)}."


def _files(protocol: Protocol) -> Found:
    recordings, piper = protocol.voice.recordings, protocol.voice.piper
    # Unlike Path's, these do not raise for a name that no file can have.
    if recordings and not os.path.isdir(recordings):  # noqa: PTH112
        yield ("voice", "recordings"), f"there is no folder {recordings}. Check the path."
    if (model := protocol.scoring.starting_model) and not os.path.isfile(model):  # noqa: PTH113
        yield ("scoring", "starting_model"), f"there is no file {model}. Check the path."
    if piper and not all(map(os.path.isfile, (piper, f"{piper}.json"))):
        yield ("voice", "piper"), f"a Piper voice is two files: {piper} and {piper}.json. Add both."
