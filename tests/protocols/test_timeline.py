from collections import Counter
from itertools import groupby, pairwise
from random import Random

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from protocols.loading import PROTOCOLS, load_protocol
from protocols.schema import Protocol
from protocols.timeline import compile_timeline, trial_order
from protocols.trials import Block


def steps_of(name, *overrides, seed=0):
    return compile_timeline(load_protocol(name, overrides), seed).steps


def conditions_of(steps):
    return Counter({step.trial: step.condition for step in steps if step.trial}.values())


@pytest.mark.parametrize("name", PROTOCOLS.names())
def test_timelines_are_gapless_and_survive_being_stored(name):
    protocol = load_protocol(name)
    steps = compile_timeline(protocol, 3).steps
    assert steps[0].onset == 0
    assert all(b.onset == pytest.approx(a.onset + a.duration) for a, b in pairwise(steps))
    trials = [trial for trial, _ in groupby(step.trial for step in steps if step.trial)]
    assert trials == list(range(1, len(trials) + 1))
    assert Protocol.model_validate(protocol.model_dump(mode="json", exclude_none=True)) == protocol


@pytest.mark.parametrize("name", PROTOCOLS.names())
def test_every_built_in_text_is_in_mandarin_too(name):
    for english, mandarin in zip(
        *(
            compile_timeline(load_protocol(name, [f"language={code}"]), 0).every_step
            for code in ("en", "zh")
        ),
        strict=True,
    ):
        for words in ("speech", "caption"):
            assert bool(getattr(english, words)) != getattr(mandarin, words).isascii()


def test_the_assessment_is_lins():
    measured = [step for step in steps_of("basketball-assessment") if step.measure]
    assert [(step.phase, step.duration) for step in measured] == (
        [("rest", 60)] * 2 + [("fist-healthy", 3)] * 5 + [("fist-affected", 3)] * 5
    )


@pytest.mark.parametrize(
    ("name", "voice", "picture", "score"),
    [("mi", True, False, False), ("ao", False, True, True), ("mi-ao", True, True, True)],
)
def test_the_three_days_are_lins(name, voice, picture, score):
    steps = steps_of(f"basketball-{name}")
    assert conditions_of(steps) == {"shot": 5}
    assert [(step.phase, step.duration, step.window) for step in steps[:5]] == [
        ("prepare", 5, None),
        ("reach", 11, (8, 11)),
        ("bend", 11, (8, 11)),
        ("raise", 11, (8, 11)),
        ("throw", 12, (9, 12)),
    ]
    assert any(step.speech for step in steps) == voice
    assert any(step.scene != "black" or step.caption for step in steps) == picture
    assert load_protocol(f"basketball-{name}").feedback.score == score


def test_early_stroke_is_choys():
    first, second = steps_of("early-stroke-1"), steps_of("early-stroke-2")
    assert conditions_of(first) == {"VOICE": 3, "MI after VOICE": 2, "VR+MI": 3, "MI after VR": 2}
    assert conditions_of(s for s in second if s.analyse) == {
        "VOICE": 3, "MI after VOICE": 2, "MI after VR": 5,
    }  # fmt: skip
    for steps in (first, second):
        trials = groupby((step for step in steps if step.trial), key=lambda step: step.trial)
        assert {sum(step.duration for step in trial) for _, trial in trials} == {60}
    assert set(conditions_of(steps_of("early-stroke-1", "day=2"))) == {"VR+MI", "MI after VR"}


def test_the_other_three_papers_run_as_published():
    wang = [step for step in steps_of("football-illusion") if step.block != "practice"]
    tao, li = steps_of("hand-movements"), steps_of("trunk-bending")
    assert wang[-1].onset + 4 == 300 + 12 * 16 * 10.5 + 11 * 180
    four_each = dict.fromkeys(("rest", "V-rest", "no-LMI", "KI-LMI"), 4)
    assert conditions_of(s for s in wang if s.block == "run-7") == four_each
    assert {(s.condition, s.scene, s.duration, s.vibrate) for s in wang if s.vibrate} == {
        ("V-rest", "black", 3.5, 180),
        ("KI-LMI", "football", 3.5, 180),
    }
    assert tao[-1].onset + 6 == 5 + 240 * 14 + 2 * 300
    assert set(Counter(s.movement for s in tao if s.patient == "moves").values()) == {60}
    assert [s.side for s in li if s.beat] == ["left", "right"] * 12
    assert {(s.duration / s.beat) for s in li if s.beat} == {10}  # five times out and back
    assert [s.duration for s in li if s.waits] == [1200]


def test_the_seed_fixes_order_and_jitter():
    def run(seed):
        jitter = "conditions.rest.phases.cue.lasts=1 to 2 s"
        return steps_of("football-illusion", jitter, seed=seed)

    assert run(1) == run(1) != run(2)
    cues = {s.duration for s in run(1) if (s.condition, s.phase) == ("rest", "cue")}
    assert len(cues) > 40
    assert 1 <= min(cues) < max(cues) <= 2


@given(st.lists(st.integers(0, 12), min_size=1, max_size=4), st.integers(1, 4), st.integers())
def test_random_order_is_balanced_and_keeps_runs_short(counts, longest, seed):
    assume(max(counts) <= longest * (sum(counts) - max(counts) + 1))
    trials = {f"c{index}": count for index, count in enumerate(counts)}
    block = Block(trials=trials, order="random", at_most_in_a_row=longest)
    order = trial_order(block, Random(seed))
    assert Counter(order) == +Counter(trials)
    assert all(len(list(run)) <= longest for _, run in groupby(order))


def test_in_turn():
    assert trial_order(Block(trials={"a": 3, "b": 1}, order="in turn"), Random()) == list("abaa")
