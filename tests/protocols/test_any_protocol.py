"""Whatever a protocol says, it is refused in words or compiles to what it says."""

from collections import Counter
from itertools import groupby, pairwise

import pytest
import yaml
from hypothesis import example, given
from hypothesis import strategies as st

from foundation.settings.document import SettingsError
from protocols.loading import load_protocol
from protocols.schema import Protocol
from protocols.timeline import compile_timeline
from tests.support.sessions import write

CONDITIONS = ("a", "b", "c")
SPANS = st.lists(st.integers(1, 50), min_size=2, max_size=2).map(sorted)  # tenths of a second
PHASES = st.dictionaries(st.sampled_from("pqr"), SPANS, min_size=1)
BLOCKS = st.fixed_dictionaries(
    {"trials": st.dictionaries(st.sampled_from(CONDITIONS), st.integers(0, 4))},
    optional={
        "order": st.sampled_from(["as listed", "in turn", "random"]),
        "repeat": st.integers(1, 3),
        "break_between": st.just("7 s"),
        "break_after": st.just("11 s"),
        "opening": st.just({"hello": {"lasts": "2 s"}}),
        "only_if": st.just("scoring from EEG"),
    },
)


@given(st.tuples(PHASES, PHASES, PHASES), st.lists(BLOCKS, min_size=1, max_size=3), st.integers(0))
@example(
    ({"p": [1, 1]},) * 3, [{"trials": {}}, {"trials": {"a": 1}, "only_if": "scoring from EEG"}], 0
)
def test_a_timeline_holds_just_what_its_protocol_asks(tmp_path_factory, phases, blocks, seed):
    spans = dict(zip(CONDITIONS, phases, strict=True))
    conditions = {
        name: {"phases": {p: {"lasts": f"{a / 10} to {b / 10} s"} for p, (a, b) in own.items()}}
        for name, own in spans.items()
    }
    values = {"conditions": conditions, "blocks": {f"b{n}": b for n, b in enumerate(blocks)}}
    path = write(tmp_path_factory.getbasetemp() / "any.yaml", yaml.dump(values, sort_keys=False))
    printed = [block for block in blocks if "only_if" not in block]
    if "only_if" in blocks[0] or not any(
        "opening" in b or any(b["trials"].values()) for b in printed
    ):
        with pytest.raises(SettingsError, match=r"always runs|nothing to run"):
            load_protocol(path)
        return
    protocol = load_protocol(path)
    timeline = compile_timeline(protocol, seed)
    steps = timeline.steps
    assert timeline == compile_timeline(protocol, seed)
    assert Protocol.model_validate(protocol.model_dump(mode="json")) == protocol
    assert steps[0].onset == 0
    assert all(b.onset == pytest.approx(a.onset + a.duration) for a, b in pairwise(steps))
    trials = [list(own) for trial, own in groupby(steps, lambda step: step.trial) if trial]
    assert [trial[0].trial for trial in trials] == list(range(1, len(trials) + 1))
    asked = (Counter(block["trials"]) for block in printed for _ in range(block.get("repeat", 1)))
    assert Counter(trial[0].condition for trial in trials) == sum(asked, Counter())
    for trial in trials:
        own = spans[trial[0].condition]
        assert [step.phase for step in trial] == list(own)
        assert all(own[s.phase][0] / 10 <= s.duration <= own[s.phase][1] / 10 for s in trial)
    breaks = Counter(step.duration for step in steps if step.scene == "break")
    assert breaks[7] == sum(b.get("repeat", 1) - 1 for b in printed if "break_between" in b)
    assert breaks[11] == sum("break_after" in b and "only_if" not in b for b in blocks[:-1])


@pytest.mark.parametrize(
    "override",
    ["voice.piper=~nobody-has-this-name/x", "voice.recordings=" + "x" * 5000, 'voice.piper=["\\0"]',
     "recipe=[~x.yaml]", "blocks=none", "blocks.shots=1", "conditions.shot.phases={}x",
     "title={a: 1}", "blocks.shots.trials=[shot]", "signals=[]", "phrases.paused={de: Pause}",
     "day=" + "9" * 5000],
    ids=range(12),
)  # fmt: skip
def test_a_value_of_the_wrong_kind_is_refused_in_words(override):
    with pytest.raises(SettingsError, match=r"\.$"):
        load_protocol("demo", [override])
