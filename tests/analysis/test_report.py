import re

import numpy as np
import pytest

from analysis.signal_quality import channel_quality
from foundation.montage import match_channels
from foundation.recording import Recording, Track
from foundation.signals import Channel, Event, Stream
from game.controls import Note
from records.sessions import ending_of
from tests.support.sessions import json_of, rows_of, scores_of

NAMES = ["C3", "C4", "Cz", "Pz", "Fz"]


def recording_of(microvolts):
    stream = Stream("eeg", "EEG", 250, tuple(Channel(name, "EEG", "uV") for name in NAMES))
    return Recording((Track(stream, microvolts.T, np.arange(microvolts.shape[1]) / 250),))


def test_each_bad_channel_gets_its_own_verdict():
    eeg = np.random.default_rng(0).normal(0, 20, (5, 5000))
    eeg[0, 2000:] = 187_500
    eeg[1] *= 30
    eeg[2] += 300 * np.sin(2 * np.pi * 50 * np.arange(5000) / 250)
    eeg[3, :1000] = np.nan
    recording = recording_of(eeg)
    found = channel_quality(recording, "eeg", match_channels(recording.streams)["eeg"], (50,))
    verdicts = [quality.verdict.partition(":")[0] for quality in found]
    assert verdicts == ["flat", "noisy", "strong mains hum", "samples are missing", "good"]


def test_the_report_stands_alone_and_matches_the_session(script, cli, tmp_path):
    title = "<script>alert(1)</script> 投篮"
    session = script.run(
        "demo",
        f"title={title}",
        "blocks.assessment.trials.fist-affected=4",
        actions={5: Note("<img src=x> dizzy")},
    )
    page = cli("analyze", session, "--rescore", "--out", tmp_path / "out").path.read_text(
        encoding="utf-8"
    )
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)&lt;/script&gt; 投篮" in page
    assert set(re.findall(r'(?:src|href)="(.{14})', page)) == {"data:image/png"}
    assert page.count("<img") == 9
    assert "Simulated data" in page
    assert '0:05</td><td class="path">&lt;img src=x&gt; dizzy' in page
    assert f"scored {sum(scores_of(session))} of 9 points" in page
    results = json_of(tmp_path / "out" / "results.json")
    assert (results["status"], results["rescored_alike"]) == ("completed", True)
    affected, healthy = rows_of(tmp_path / "out" / "strength.tsv")
    assert affected["side"] == "left"
    assert [float(row["fist_uv"]) for row in (affected, healthy)] == pytest.approx(
        [30, 120], rel=0.15
    )
    alpha = {
        row["channel"]: float(row["change_percent"])
        for row in rows_of(tmp_path / "out" / "erd.tsv")
        if (row["condition"], row["band"]) == ("fist-affected", "mu")
    }
    assert alpha["C4"] < min(alpha["C3"], -30)


def test_a_score_that_the_samples_do_not_support_is_flagged(script, cli):
    session = script.run()
    recording = session / "recording.xdf"
    recording.write_bytes(re.sub(rb'"score": [23]', b'"score": 1', recording.read_bytes()))
    assert "other scores than were shown" in cli("analyze", session, "--rescore").err


def test_an_end_does_not_count_once_the_session_was_resumed():
    events = [Event(at, kind) for at, kind in enumerate(("end", "interrupted", "resume", "end"))]
    assert [ending_of(events[:count]) for count in (1, 3, 4)] == [events[0], None, events[3]]
