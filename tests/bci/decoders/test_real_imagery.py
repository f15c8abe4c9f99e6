"""The decoders on real motor imagery, beside pyRiemann."""

from functools import partial
from itertools import product

import numpy as np
import pytest
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from scipy import signal
from sklearn.feature_selection import SelectKBest, mutual_info_classif
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

from bci.decoders.catalogue import make_decoder
from tests.support.eegmmidb import (
    BASELINE_SUBJECTS,
    BASELINE_TASKS,
    PEER_BAND,
    SFREQ,
    mean_auc,
    peer,
    run_splits,
    trials,
)

CASES = list(product(BASELINE_SUBJECTS, BASELINE_TASKS))


def aucs(data, estimator, *, band=None, **splitting):
    """(subjects, tasks)."""
    found = [trials(data, *case, band=band) for case in CASES]
    return np.reshape([mean_auc(estimator, f, run_splits(f, **splitting)) for f in found], (3, 3))


def filtered(band):
    sections = signal.butter(4, band, "bandpass", fs=SFREQ, output="sos")
    return FunctionTransformer(lambda epochs: signal.sosfilt(sections, epochs - epochs[..., :1]))


def both_decide(data, ours, theirs):
    epochs, labels, runs = trials(data, "S001", "feet/rest")
    train = runs != 14
    return [
        each.fit(epochs[train], labels[train]).decision_function(epochs[~train])
        for each in (ours, theirs)
    ]


@pytest.mark.parametrize("name", ["csp-lda", "tangent-space"])
def test_decides_as_pyriemann_does(public_data, name):
    theirs = make_pipeline(filtered(PEER_BAND), peer(name))
    np.testing.assert_allclose(
        *both_decide(public_data, make_decoder(name, SFREQ), theirs), atol=0.01
    )


def test_fbcsp_decides_as_the_published_pipeline_does(public_data):
    bands = [(7, 12), (12, 16), (16, 20), (20, 24), (24, 28), (28, 32)]
    published = make_pipeline(
        make_union(*(make_pipeline(filtered(band), Covariances("scm"), CSP(4)) for band in bands)),
        SelectKBest(partial(mutual_info_classif, random_state=0), k=8),
        StandardScaler(),
        SVC(C=10, gamma=0.1),
    )
    decoder = make_decoder("fbcsp-svm", SFREQ).set_params(costs=[10], gammas=[0.1])
    ours, theirs = both_decide(public_data, decoder, published)
    np.testing.assert_allclose(ours / ours.std(), theirs / theirs.std(), atol=0.01)


def test_default_beats_the_baseline_by_two_points(public_data):
    baseline = aucs(public_data, peer("tangent-space"), band=PEER_BAND)
    # The baseline that comes with the data; a match shows that these are its trials.
    np.testing.assert_allclose(baseline.mean(axis=0), [0.87, 0.83, 0.87], atol=0.006)
    assert aucs(public_data, make_decoder("default", SFREQ)).mean() >= baseline.mean() + 0.02


def test_default_stays_ahead_with_ten_trials_a_class(public_data):
    few = {"per_class": 10}
    baseline = aucs(public_data, peer("tangent-space"), band=PEER_BAND, **few)
    assert aucs(public_data, make_decoder("default", SFREQ), **few).mean() >= baseline.mean() + 0.02


def test_shuffled_labels_give_chance(public_data):
    random = np.random.default_rng(0)
    scores = []
    for case in CASES:
        found = trials(public_data, *case)
        random.shuffle(found.labels)
        scores.append(mean_auc(make_decoder("default", SFREQ), found, run_splits(found)))
    assert np.mean(scores) == pytest.approx(0.5, abs=0.08)  # three standard errors
