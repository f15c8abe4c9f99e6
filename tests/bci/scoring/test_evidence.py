import re
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.stats.proportion import proportion_confint

from bci.scoring.evidence import weigh
from bci.wording import describe_channels, describe_motion, describe_rates, describe_verdict
from foundation.events import BadChannel
from tests.support.idling import drifting, effort_row, watching_row, with_pauses, with_watching

DESIGNS = [(with_watching, 15), (with_pauses, 24)]


def test_watching_and_void_trials_are_neither_efforts_nor_misses():
    void = {"valid": False, "score": None}
    results = [
        *(effort_row(value, moved=value / 4, started=value) for value in (1.0, 3.0, 2.0)),
        effort_row(0.0, moved=0.0, started=None),
        effort_row(0.0, **void),
        *(watching_row(0.4, needed) for needed in (0.3, 0.4, 0.5)),
        watching_row(9.0, **void),
        watching_row(None),
    ]
    found = weigh(results)
    for rate, counts in ((found.effort, (3, 4)), (found.idle, (2, 3))):
        assert (rate.successes, rate.trials) == counts
        assert (rate.low, rate.high) == pytest.approx(proportion_confint(*counts, method="wilson"))
    assert "3 of 4 trials (75%; 95% interval 30 to 95%)" in describe_rates(found)
    assert describe_motion(found.motion) == (
        "Effort drove 38% of the limb's movement. It moved in 3 of 4 trials, typically 2.0 s "
        "after the cue."
    )
    assert weigh(results[4:]) is None


def test_p_is_the_share_of_all_relabellings_that_rank_effort_as_high():
    values = drifting(1, 16, 0)[0]
    results = with_watching(values[:12], 0.8)
    ranks = np.argsort(np.argsort([r.effort if r.score else r.idle_effort for r in results]))
    others = [sum(chosen) for chosen in combinations(ranks, 3)]
    assert weigh(results).p == pytest.approx(np.mean(others <= ranks[3::4].sum()))

    gains = values[1::2] + 0.8 - values[::2]
    ranks = 1 + np.argsort(np.argsort(abs(gains)))
    others = np.array([*product((0, 1), repeat=8)]) @ ranks
    assert weigh(with_pauses(values, 0.8)).p == pytest.approx(
        np.mean(others >= (gains > 0) @ ranks)
    )


@pytest.mark.parametrize(("lay_out", "count"), DESIGNS)
def test_drift_alone_seldom_stands_out_and_a_clear_effort_does(lay_out, count):
    def stands_out(sessions, gain):
        series = drifting(sessions, count, 0.7)
        return np.mean([weigh(lay_out(values, gain)).verdict == "apart" for values in series])

    assert stands_out(300, 0.0) <= 0.05
    assert stands_out(50, 2.5) >= 0.9


@given(st.lists(st.sampled_from([-1.0, 0.0, 0.5, 1.0, 3.0]), min_size=24, max_size=24))
def test_effort_stands_out_only_if_it_succeeded_more_often(values):
    for lay_out, count in DESIGNS:
        found = weigh(lay_out(values[:count]))
        assert 0 <= found.p <= 1
        assert all(r.low <= r.share <= r.high for r in (found.effort, found.idle))
        assert found.verdict != "apart" or found.effort.share > found.idle.share


@pytest.mark.parametrize(
    ("results", "words"),
    [
        ([effort_row(2.0)] * 20, "not measured"),
        (with_watching([0.0] * 11, 5.0), "too early"),
        (with_pauses([0.0] * 14, 5.0), "too early"),
        (with_watching([2.0] * 15), "cannot be told from doing nothing.*motor cortex"),
        (with_pauses([0.0] * 24), "cannot be told from doing nothing.*on the muscles"),
        (with_pauses([0.0] * 24, 0.5), "Try Easier"),
        (with_watching([2.0] * 15, 0.5), "Try Harder"),
        (with_watching([0.0] * 15, 5.0), "stands out"),
    ],
)
def test_the_verdict_says_what_to_try(results, words):
    assert re.search(words, describe_verdict(weigh(results)))


def test_channels_with_one_fault_are_named_together_and_once():
    faults = [("C3", "loose"), ("Cz", "flat"), ("C4", "loose"), ("C3", "loose")]
    notes = [BadChannel("eeg", name, cause, "Mend it.") for name, cause in faults]
    assert describe_channels(notes) == ["C3 and C4: loose. Mend it.", "Cz: flat. Mend it."]
