"""A protocol compiled to a flat list of steps."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from random import Random
from typing import Any, cast

from foundation.channels import BodySide, Side, other_side
from foundation.settings.document import plain_key
from foundation.settings.units import describe_duration
from protocols.scenes import SCENE_KINDS, STILL
from protocols.schema import Protocol
from protocols.trials import LIMBS, SCORING_FROM_EEG, Block, Phase, in_order
from protocols.words import PRAISE, in_language


@dataclass(frozen=True)
class Step:
    """One phase, at its place in the session."""

    onset: float
    duration: float
    block: str
    trial: int | None  # from 1, through the whole session; None outside trials
    condition: str | None
    phase: str
    scene: str
    movement: str = STILL
    patient: str = "rests"
    limb: str | None = None
    side: str = "both"  # or affected, healthy, left, right
    eyes_closed: bool = False
    speech: str = ""
    caption: str = ""
    countdown: bool = False
    beat: float | None = None
    vibrate: float | None = None
    measure: str | None = None
    window: tuple[float, float] | None = None  # what is measured, in seconds from the onset
    waits: bool = False  # for the therapist, once its time is up
    analyse: bool = True
    driven: bool = False
    guided: bool = False  # the patient's limb moves by effort alone, and a guide shows the way
    in_last_trial: bool = False  # of its block
    only_if: str | None = None
    skip_if: str | None = None

    def body_side(self, affected: Side) -> BodySide:
        named = {"affected": affected, "healthy": other_side(affected)}
        return named.get(self.side) or cast(Side, self.side)

    def summary(self) -> dict[str, Any]:
        keys = ("onset", "duration", "block", "trial", "condition", "phase", "patient", "measure")
        return {key: getattr(self, key) for key in keys}


@dataclass(frozen=True)
class Timeline:
    steps: tuple[Step, ...]  # as printed
    possible: tuple[Step, ...]  # those, and among them the blocks that run `only_if`
    tired_break: Step | None  # put in when the patient tires
    scores_from_emg: bool

    @property
    def every_step(self) -> tuple[Step, ...]:
        return (*self.possible, self.tired_break) if self.tired_break else self.possible

    @property
    def duration(self) -> float:
        return round(self.steps[-1].onset + self.steps[-1].duration, 6)

    @property
    def length(self) -> str:
        """In words, to the second."""
        return describe_duration(round(self.duration))

    def trials_measuring(self, *measures: str) -> list[int]:
        trials = (step.trial for step in self.steps if step.trial and step.measure in measures)
        return list(dict.fromkeys(trials))

    @property
    def needs_stored_assessment(self) -> bool:
        scored = self.scores_from_emg and bool(self.trials_measuring("effort"))
        return scored and not self.trials_measuring("strength")


def compile_timeline(protocol: Protocol, seed: int) -> Timeline:
    compiler = _Compiler(protocol, Random(seed))
    steps = list(compiler.steps())
    # Trials that may never run are numbered last, so that the printed ones count without a gap.
    trials = dict.fromkeys(s.trial for s in sorted(steps, key=lambda s: bool(s.only_if)) if s.trial)
    numbers: dict[int | None, int] = {trial: number for number, trial in enumerate(trials, 1)}
    last_trials = {step.block: step.trial for step in steps if step.trial}
    possible, onset = [], 0.0
    for step in steps:
        last = step.trial is not None and step.trial == last_trials[step.block]
        possible.append(
            replace(step, onset=onset, trial=numbers.get(step.trial), in_last_trial=last)
        )
        onset = onset if step.only_if else round(onset + step.duration, 6)
    scoring = protocol.scoring
    offers_break = scoring.rule == "adaptive" and scoring.break_when_tired > 0
    offers_break &= any(step.measure == "effort" for step in steps)
    return Timeline(
        tuple(step for step in possible if not step.only_if),
        tuple(possible),
        compiler.a_break("tired", scoring.break_when_tired) if offers_break else None,
        scoring.signal != "eeg",
    )


def spoken_praise(protocol: Protocol, timeline: Timeline) -> dict[str, str]:
    """By the phrase's name. It follows a score, so it belongs to no step."""
    feedback = protocol.feedback
    if not (feedback.voice and feedback.score and timeline.trials_measuring("effort")):
        return {}
    phrases = {name: getattr(protocol.phrases, name) for name in PRAISE.values()}
    texts = {name: in_language(words, protocol.language) for name, words in phrases.items()}
    return {name: text for name, text in texts.items() if text}


class _Compiler:
    def __init__(self, protocol: Protocol, random: Random) -> None:
        self._protocol = protocol
        self._random = random
        self._trial = 0
        self._driven_scenes = {phase.show for _, phase in protocol.phases_in_use() if phase.driven}

    def steps(self) -> Iterator[Step]:
        blocks = self._protocol.todays_blocks()
        for place, (name, block) in enumerate(blocks.items(), 1):
            steps = list(self._block(name, block))
            empty = block.skip_if and not steps
            if block.break_after and place < len(blocks) and not empty:
                steps.append(self.a_break(name, block.break_after, waits=block.wait_for_therapist))
            for step in steps:
                only_if = block.only_if or step.only_if
                # A protocol that asks for the EEG knows beforehand that it is scored from it.
                only_if = only_if if self._protocol.scoring.signal == "emg" else None
                yield replace(step, analyse=block.analyse, only_if=only_if, skip_if=block.skip_if)

    def _block(self, name: str, block: Block) -> Iterator[Step]:
        yield from self._loose(name, block.opening)
        runs = block.repeat if block.break_between or any(block.trials.values()) else 0
        watching = self._protocol.watching_condition() if block.watch_every else None
        scored = 0
        for run in range(1, runs + 1):
            label = f"{name}-{run}" if block.repeat > 1 else name
            for condition in trial_order(block, self._random):
                if self._protocol.conditions[condition].measure == "effort":
                    if watching and scored and scored % (block.watch_every or 1) == 0:
                        steps = self._trial_steps(label, watching)
                        yield from (replace(step, only_if=SCORING_FROM_EEG) for step in steps)
                    scored += 1
                yield from self._trial_steps(label, condition)
            if block.break_between and run < block.repeat:
                yield self.a_break(label, block.break_between)
        yield from self._loose(name, block.closing)

    def _trial_steps(self, block: str, name: str) -> Iterator[Step]:
        self._trial += 1
        condition = self._protocol.conditions[name]
        phases = condition.filled_phases()
        # Calibration must look like the scored trials, so it is guided wherever they are driven.
        guided = any(phase.driven for phase in phases.values()) or (
            condition.measure == "calibration"
            and any(phase.show in self._driven_scenes for phase in phases.values())
        )
        for key, phase in phases.items():
            yield replace(self._step(block, self._trial, name, key, phase), guided=guided)

    def _loose(self, block: str, phases: Mapping[str, Phase]) -> Iterator[Step]:
        return (self._step(block, None, None, name, phases[name]) for name in in_order(phases))

    def a_break(self, block: str, duration: float, *, waits: bool = False) -> Step:
        words = in_language(self._protocol.phrases.take_a_break, self._protocol.language)
        speech = words if self._protocol.feedback.voice else ""
        step = Step(0.0, duration, block, None, None, "break", "break")
        return replace(step, speech=speech, caption=words, waits=waits)

    def _step(
        self, block: str, trial: int | None, condition: str | None, name: str, phase: Phase
    ) -> Step:
        shortest, longest = phase.lasts
        duration = shortest
        if longest > shortest:
            duration = round(shortest + (longest - shortest) * self._random.random(), 3)
        language, feedback = self._protocol.language, self._protocol.feedback
        said, written = in_language(phase.say, language), in_language(phase.text, language)
        scene = phase.show or ("text" if written or said else "black")
        captioned = scene in ("text", "break") or (feedback.captions and scene != "black")
        movement = phase.movement or plain_key(name).replace("_", "-")
        limb, side = LIMBS[phase.using] if phase.using else (None, "both")
        return Step(
            onset=0.0,
            duration=duration,
            block=block,
            trial=trial,
            condition=condition,
            phase=name,
            scene=scene,
            movement=movement if movement in SCENE_KINDS[scene].movements else STILL,
            patient=phase.patient or "rests",
            limb=limb,
            side=side,
            eyes_closed=phase.eyes == "closed",
            speech=said if feedback.voice else "",
            caption=written or (said if captioned else ""),
            countdown=phase.countdown or scene == "countdown",
            beat=phase.beat,
            vibrate=phase.vibrate if feedback.vibration else None,
            driven=bool(phase.driven),
            measure=phase.measure,
            window=_window(phase, duration),
        )


def _window(phase: Phase, duration: float) -> tuple[float, float] | None:
    if not phase.measure:
        return None
    end, length = phase.during or ("first", duration)
    length = min(length, duration)  # so that shortening a phase takes one line
    return (0.0, length) if end == "first" else (round(duration - length, 6), duration)


def trial_order(block: Block, random: Random) -> list[str]:
    """Each condition always comes as often as the block asks."""
    counts = block.trials
    if block.order == "in turn":
        rounds = range(max(counts.values(), default=0))
        return [name for turn in rounds for name, count in counts.items() if turn < count]
    if block.order == "random":
        return _shuffled(counts, block.at_most_in_a_row or sum(counts.values()), random)
    return [name for name, count in counts.items() for _ in range(count)]


def _shuffled(counts: dict[str, int], longest_run: int, random: Random) -> list[str]:
    left = dict(counts)
    order: list[str] = []
    run = 0
    while total := sum(left.values()):
        last = order[-1] if order else None
        allowed = [name for name, n in left.items() if n and (name != last or run < longest_run)]
        # A condition with too few others left to part its runs must come now.
        urgent = [name for name in allowed if left[name] > longest_run * (total - left[name])]
        pool = urgent or allowed
        # Only random() is promised to give the same numbers in every version of Python.
        ticket = random.random() * sum(left[name] for name in pool)
        for chosen in pool:
            ticket -= left[chosen]
            if ticket < 0:
                break
        run = run + 1 if chosen == last else 1
        left[chosen] -= 1
        order.append(chosen)
    return order
