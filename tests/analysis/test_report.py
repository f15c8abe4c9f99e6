import re

import numpy as np
import pytest

from analysis.signal_quality import channel_quality
from foundation.events import End, Event, Interruption, Note, Resume
from foundation.montage import match_channels
from foundation.recording import Recording, Track
from foundation.signals import Channel, Stream
from records.sessions import ending_of
from tests.support.drills import emg_drill
from tests.support.scripted import stick_an_electrode, unmute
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
    assert page.count("<img") == 10
    assert "Simulated data" in page
    assert '0:05</td><td class="path">&lt;img src=x&gt; dizzy' in page
    assert f"scored {sum(scores_of(session))} of 9 points" in page
    assert "too early to tell effort from doing nothing" in page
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


def hum_on_the_last_lead(script):
    def read(now):
        chunks = script.read(now)
        for chunk in chunks[-1:]:
            chunk.samples[:, -1] += 200 * np.sin(2 * np.pi * 83 * chunk.stamps)
        return chunks

    script.source.read = read


def test_idling_and_a_passing_fault_are_told_live_in_the_report_and_in_an_export(
    script, cli, tmp_path
):
    told = []
    script.attendant.tell = told.append
    session = script.run(
        "demo",
        *emg_drill(9),
        "conditions.shot.phases={prepare: {lasts: 3 s}, result: {lasts: 4 s}}",
        actions={39: stick_an_electrode, 42: unmute, 60: hum_on_the_last_lead, 70: unmute},
        ability=0,
    )
    shots = [row for row in rows_of(session / "trials.tsv") if row["score"] != "n/a"]
    pauses = sum(row["idle_effort"] != "n/a" for row in shots)
    out = cli("analyze", session, "--set", "measures.erd=none", "--out", tmp_path / "out").path
    page = out.read_text(encoding="utf-8")
    top = page.partition("</header>")[0]
    for text in ("\n".join(told), top):
        assert "FCR_R: hum at 83 Hz. Press on its electrodes" in text
        assert "cannot be told from doing nothing" in text
    for text in ("\n".join(told), page):
        assert f"succeeded in 0 of {len(shots)} trials" in text and f"0 of {pauses} pauses" in text
    assert "had a good signal" not in page and "for a miss, and showed 0." in page
    verdicts = {r["channel"]: r["verdict"] for r in rows_of(out.with_name("signal_quality.tsv"))}
    assert {name: words for name, words in verdicts.items() if words != "good"} == {
        "FPL_L": "during the session: it caused a pause",
        "FCR_R": "during the session: hum at 83 Hz",
    }

    root = cli("export", session, "--bids", tmp_path / "bids").path
    (channels,), (events,) = root.rglob("*channels.tsv"), root.rglob("*events.tsv")
    assert {r["name"] for r in rows_of(channels) if r["status"] != "good"} == {"FPL_L", "FCR_R"}
    exported = [row for row in rows_of(events) if row["trial_type"].startswith("score/")]
    for column in ("effort", "idle_effort", "moved", "started"):
        assert [row[column] for row in exported] == [row[column] for row in shots]


def test_a_score_that_the_samples_do_not_support_is_flagged(script, cli):
    session = script.run()
    recording = session / "recording.xdf"
    recording.write_bytes(re.sub(rb'"score": [23]', b'"score": 1', recording.read_bytes()))
    assert "other scores than were shown" in cli("analyze", session, "--rescore").err


def test_an_end_does_not_count_once_the_session_was_resumed():
    kinds = End("stopped", ""), Interruption("", ""), Resume(), End("completed", "")
    events = [Event(at, what) for at, what in enumerate(kinds)]
    assert [ending_of(events[:count]) for count in (1, 3, 4)] == [kinds[0], None, kinds[3]]
