"""The everyday protocols may change. What is published, or built on them, must not suffer."""

import pytest

from protocols.loading import load_protocol
from protocols.timeline import compile_timeline
from tests.support.sessions import write

UNMEASURED = "{measure: none, during: none}"


def phases_of(name, *changes):
    return compile_timeline(load_protocol(name, changes), 1).possible


def test_lin_et_al_keep_their_times_and_move_by_the_clock():
    assessment = [(step.phase, step.duration) for step in phases_of("basketball-assessment")]
    rest = [("close-eyes", 4), ("rest", 60), ("open-eyes", 3)]
    fists = [
        [("prepare", 3), (f"fist-{side}", 3), ("relax", 2)] for side in ("healthy", "affected")
    ]
    assert assessment == 2 * rest + 5 * fists[0] + 5 * fists[1]
    for name in ("basketball-mi", "basketball-ao", "basketball-mi-ao"):
        steps = phases_of(name)
        assert [step.duration for step in steps] == [5, 11, 11, 11, 12, 5] * 5
        assert not any(step.driven or step.guided for step in steps)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        (
            "basketball",
            [f"conditions.{name}.phases.bend={UNMEASURED}" for name in ("shot", "watch")],
        ),
        ("basketball", ["scoring.rule=published"]),
        ("basketball", ["scoring.signal=eeg", "signals.eeg=C3 C4"]),
        ("basketball", ["blocks.baseline=none", "conditions.watch=none"]),
        ("basketball", ["blocks.baseline.trials.watch=8", "blocks.shots.repeat=2"]),
        ("football", ["blocks.more-calibration.trials.imagine=4"]),
        ("football", ["blocks.more-calibration.wait_for_therapist=yes"]),
        ("football", ["scoring.decoder=fbcsp-svm", "scoring.false_alarms=5%"]),
        ("football", ["conditions.kick.phases.wind-up={lasts: 5 s, during: last 4.5 s}"]),
    ],
)
def test_a_change_that_the_first_release_took_still_loads(name, changes):
    assert any(step.measure == "effort" for step in phases_of(name, *changes))


def test_a_clinics_own_calibration_trial_in_the_first_releases_length_still_loads(tmp_path):
    text = """
        extends: football
        conditions:
          count:
            show: football
            using: affected leg
            phases:
              wind-up:
                {lasts: 5 s, vibrate: 80 Hz, measure: calibration, during: last 4.5 s}
        blocks: {calibration: {trials: {count: 4}}}
    """
    assert "count" in {step.condition for step in phases_of(write(tmp_path / "ours.yaml", text))}


@pytest.mark.parametrize("name", ["basketball", "football"])
def test_watching_comes_after_every_third_effort_and_looks_and_vibrates_alike(name):
    steps = phases_of(name, "scoring.signal=eeg")
    block = [step for step in steps if step.measure and step.block == steps[-1].block]
    order = list({step.trial: step.measure for step in block}.values())
    assert order[:8] == 2 * (["effort"] * 3 + ["calibration"])
    looks = {
        measure: {
            (s.scene, s.movement, s.vibrate, s.window, s.guided)
            for s in block
            if s.measure == measure
        }
        for measure in order
    }
    assert looks["effort"] == looks["calibration"]
