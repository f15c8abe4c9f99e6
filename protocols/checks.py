"""Checks that need the whole protocol."""

from collections.abc import Iterator
from pathlib import Path

from foundation.channels import SIDES, motor_site
from foundation.settings.document import KeyPath
from protocols.calibration_checks import calibration_mistakes
from protocols.schema import Protocol
from protocols.trials import LIMBS, order_mistakes
from protocols.words import Words

MAX_PHASES = 200_000

Found = Iterator[tuple[KeyPath, str]]


def whole_protocol_mistakes(protocol: Protocol) -> Found:
    yield from order_mistakes(protocol.blocks, "blocks")
    yield from _measures(protocol)
    yield from _eeg(protocol)
    yield from _scored_side(protocol)
    yield from _assessment_first(protocol)
    yield from _voice_files(protocol)
    cannot_compile = [*_size(protocol), *_translations(protocol)]
    yield from cannot_compile or calibration_mistakes(protocol)


def _size(protocol: Protocol) -> Found:
    total = 0
    for block in protocol.todays_blocks().values():
        in_trials = sum(
            count * len(protocol.conditions[name].phases) for name, count in block.trials.items()
        )
        total += block.repeat * in_trials + len(block.opening) + len(block.closing)
    if total > MAX_PHASES:
        yield ("blocks",), f"this makes {total:,} phases. Use {MAX_PHASES:,} or fewer."
    elif not protocol.todays_blocks():
        days = ", ".join(sorted({str(block.day) for block in protocol.blocks.values()}))
        yield ("day",), f"no block runs on this day. Choose from: {days}."
    elif not total:
        yield ("blocks",), "there is nothing to run. Give a block some trials."
    elif next(iter(protocol.todays_blocks().values())).only_if:
        yield ("blocks",), "the first block always runs. Remove its 'only_if', or move it down."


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
    elif protocol.scoring.decoder != "erd" and len(eeg) < 3:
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
        measures = {
            phase.measure
            for condition, count in block.trials.items()
            for phase in protocol.conditions[condition].phases.values()
            if count
        }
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
    for path, words in texts:
        if isinstance(words, dict) and language not in words:
            yield path, f"there is no text in '{language}'. Add a line '{language}: ...'."
    untranslated = [
        name
        for name, words in protocol.phrases
        if isinstance(words, dict) and language not in words
    ]
    if untranslated:
        yield ("language",), f"translate these under 'phrases:': {', '.join(untranslated)}."


def _voice_files(protocol: Protocol) -> Found:
    recordings, piper = protocol.voice.recordings, protocol.voice.piper
    if recordings and not Path(recordings).is_dir():
        yield ("voice", "recordings"), f"there is no folder {recordings}. Check the path."
    if piper and not (Path(piper).is_file() and Path(f"{piper}.json").is_file()):
        yield ("voice", "piper"), f"a Piper voice is two files: {piper} and {piper}.json. Add both."
