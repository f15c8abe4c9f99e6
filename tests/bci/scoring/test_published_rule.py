import numpy as np
import pytest

from bci.emg.assessment import Assessment
from bci.scoring.published import m_max
from bci.scoring.rule import scored
from foundation.events import Measured
from tests.support.engine import TABLE_II, Bench

M_MAX = dict(enumerate((279.491, 89.584, 42.773, 87.278, 40.854, 71.680, 38.802, 40.331), 1))
SCORE_AT_REST = dict(enumerate((1, 2, 2, 1, 1, 1, 2, 2), 1))


@pytest.mark.parametrize("patient", TABLE_II)
def test_table_ii_from_raw_samples(patient):
    healthy_rest, affected_rest, healthy_fist, affected_fist = TABLE_II[patient]
    bench = Bench(rule="published").assess(*TABLE_II[patient])
    assessment = Assessment.from_json(next(e.data for e in bench.events if e.kind == "assessment"))
    assert 1e6 * m_max(assessment) == pytest.approx(M_MAX[patient], rel=0.01)
    assert bench.trial("effort", healthy_rest, affected_rest)["score"] == SCORE_AT_REST[patient]
    assert bench.trial("effort", healthy_fist, affected_rest)["score"] == 3
    assert bench.trial("effort", healthy_fist, affected_fist)["effort"] == pytest.approx(
        1, rel=1e-3
    )


def test_a_threshold_belongs_to_the_higher_score():
    efforts = (0, 0.199, 0.2, 0.599, 0.6, 9)
    assert [scored(Measured(), e, (0.2, 0.6)).score for e in efforts] == [1, 1, 2, 2, 3, 3]


def test_the_meter_follows_the_effort():
    bench = Bench(rule="published").assess(2, 2, 100, 20)
    bench.trial("effort", 50, 10, spoil=lambda samples: samples[:2000])
    assert bench.engine.reading().level.effort == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize(
    ("value", "reason"), [(np.nan, "missing"), (187_500, "flat signal on FCR_L")]
)
def test_a_bad_signal_voids_the_trial_and_not_the_next(value, reason):
    def spoil(samples):
        samples[1500:3000, 1] = value
        return samples

    bench = Bench(rule="published").assess(2, 2, 100, 20)
    result = bench.trial("effort", 100, 20, spoil=spoil)
    assert (result["valid"], result["score"]) == (False, None)
    assert reason in result["reason"]
    assert bench.trial("effort", 40, 8)["score"] == 2
