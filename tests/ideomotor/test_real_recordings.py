"""Whole sessions on real EEG and EMG."""

import json
import uuid
from itertools import cycle

import numpy as np
import pytest
import pyxdf

import ideomotor as api
from tests.support import real_recordings as real
from tests.support.sessions import (
    PATIENT,
    QUICKLY,
    SHORT_PROTOCOL,
    events_of,
    ideomotor,
    json_of,
    needs,
    rows_of,
    scores_of,
    write,
)

PUBLISHED = ("--set", "scoring.rule=published")


def graded(timeline):
    return dict(zip(real.shots_in(timeline), cycle(("rest", "part", "full"))))


@pytest.mark.parametrize("rule", [(), PUBLISHED], ids=["adaptive", "published"])
@pytest.mark.parametrize(("muscles", "suffix"), [(real.graded_grips, ".fif"), (real.fists, ".edf")])
def test_rest_part_and_full_effort_score_1_2_and_3(
    cli, public_data, tmp_path, muscles, suffix, rule
):
    timeline = json.loads(cli("check", "basketball", "--json").out)
    emg = real.emg_for(timeline, muscles(public_data), graded(timeline))
    names, eeg = real.eeg_for(public_data, timeline["duration"])
    path = real.write_single_rate(tmp_path / f"real_raw{suffix}", names, eeg, emg)

    session = cli("run", "basketball", *PATIENT, "--replay", path, *QUICKLY, *rule).path

    assert scores_of(session) == [1, 2, 3] * 4
    assert [event.data["score"] for event in events_of(session, "feedback")] == [1, 2, 3] * 4
    assert [result["score"] for result in api.rescore(session)[7:]] == [1, 2, 3] * 4
    starts = {step["trial"]: step["onset"] for step in reversed(timeline["timeline"])}
    assert all(
        float(r["onset"]) == starts[int(r["trial"])] for r in rows_of(session / "trials.tsv")
    )
    assert json_of(session / "session.json")["origin"] == "replayed"
    stored = api.read_recording(session).get_data(real.MUSCLES)
    np.testing.assert_allclose(stored, emg, atol=1e-7)


@needs()
def test_two_live_streams_drive_a_rendered_session_and_lose_no_sample(cli, public_data, tmp_path):
    protocol = write(tmp_path / "p.yaml", SHORT_PROTOCOL)
    timeline = json.loads(cli("check", protocol, "--json").out)
    timeline["timeline"][-1]["duration"] += 20  # the amplifier outlasts the session
    timeline["duration"] += 20
    emg = 1e6 * real.emg_for(timeline, real.graded_grips(public_data), graded(timeline))
    names, eeg = real.eeg_for(public_data, timeline["duration"])
    # What each arm's electrodes share is far stronger than the muscle, so it must be subtracted.
    shared = np.random.default_rng(0).normal(0, 2000, (2, emg.shape[1]))
    electrodes = np.vstack([emg + np.repeat(shared, 2, axis=0), shared, np.arange(emg.shape[1])])
    parts = [
        ("EEG", 160, [*names, "Counter"], np.vstack([1e6 * eeg, np.arange(eeg.shape[1])])),
        ("EMG", 1000, ["E1", "E2", "E3", "E4", "FDS left", "FDS right", "Counter"], electrodes),
    ]
    path, name = real.write_foreign_xdf(tmp_path / "real.xdf", parts), f"test-{uuid.uuid4().hex}"
    rig = f"""
        mains: 60 Hz
        streams:
          cap: {{name: {name}-1}}
          arms: {{name: {name}-2}}
        emg:
          FPL_L: {{electrode: E1, against: FDS left}}
          FCR_L: {{electrode: E2, against: FDS left}}
          FPL_R: {{electrode: E3, against: FDS right}}
          FCR_R: {{electrode: E4, against: FDS right}}
    """
    options = ("--rig", write(tmp_path / "rig.yaml", rig), "--display", "offscreen", "--no-report")

    with ideomotor("stream", path, "--name", name) as amplifier:
        assert any("Serving" in line for line in amplifier.stderr)
        frames = tmp_path / "frames"
        session = cli("run", protocol, *PATIENT, *options, *PUBLISHED, "--frames", frames).path

    assert scores_of(session) == [1, 2, 3]
    assert api.rescore(session) == [event.data for event in events_of(session, "result")]
    assert json_of(session / "session.json")["origin"] == "replayed"
    assert len(list(frames.glob("*result.png"))) == 3
    for stream, rate in zip(
        pyxdf.load_xdf(session / "recording.xdf")[0][1:], (160, 1000), strict=True
    ):
        counter = stream["time_series"][:, -1]
        assert len(counter) > 17.5 * rate
        np.testing.assert_array_equal(counter, np.arange(len(counter)))
