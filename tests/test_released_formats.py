"""Files as a release stored them must open whole in every later one. All of them are simulated.

Never change or regenerate tests/released. A new format gets a folder of its own, beside the old.
"""

import shutil
from datetime import date
from pathlib import Path

import numpy as np
import pytest

import ideomotor
from bci.eeg.pattern import starting_pattern
from devices.rig import load_rig
from ideomotor.console.workspace import Choice, Workspace
from protocols.loading import load_protocol
from protocols.timeline import compile_timeline
from records.clinical_scores import read_scores
from records.patient_lists.transfer import read_patient_list
from records.patients import stored_patient
from tests.support.sessions import QUICKLY, events_of, json_of, rows_of, scores_of

SCORES = {date(2026, 4, 2): {"fugl_meyer_arm": 12, "pain": 3.5}}


@pytest.fixture
def stored(tmp_path):
    """A copy, whose `data` is also the data folder of `cli`."""
    return shutil.copytree(
        Path(__file__).parent / "released" / "format-1", tmp_path, dirs_exist_ok=True
    )


def session(stored, name):
    return next(stored.glob(f"data/patients/007/sessions/*_{name}"))


def epochs(seed):
    """From the generator whose stream NumPy promises to keep."""
    labels = np.arange(24) % 2
    rhythm = np.sin(2 * np.pi * 11 * np.arange(256) / 128)
    data = np.random.RandomState(seed).normal(size=(24, 3, 256))
    data[:, 0] += 0.5 * labels[:, None] * rhythm
    return 1e-5 * data, labels


def test_the_patient_and_their_exported_list(stored):
    read_patient_list((stored / "patients.csv").read_bytes(), "list", stored / "new", None).store()
    for data in ("data", "new"):
        p = stored_patient(stored / data, "007")
        assert (p.affected, p.brunnstrom, p.stroke_date) == ("left", 2, date(2026, 3, 14))
        assert (p.posture, p.language, p.notes) == ("lying", "en", "Simulated. 肩部疼痛")
        assert (p.appearance.sex, p.appearance.age, p.text_shift) == ("female", 67, 10)
        assert read_scores(p) == SCORES
    assert Workspace(stored / "data").usual_choice(p) == Choice("shots.yaml", "ward.yaml", "vr")


def test_the_protocols_give_the_timelines_that_were_played(stored):
    for name in ("shots", "kicks"):
        protocol = load_protocol(stored / "data" / "protocols" / f"{name}.yaml")
        steps = [step for step in compile_timeline(protocol, 1).steps if step.trial]
        played = [e.data for e in events_of(session(stored, name), "phase") if e.data["trial"]]
        assert [(s.condition, s.phase, s.duration) for s in steps] == [
            (phase["condition"], phase["phase"], phase["duration"]) for phase in played
        ]


def test_the_rig(stored):
    rig = load_rig(stored / "data" / "rigs" / "ward.yaml")
    (stream,) = rig.streams.values()
    assert (len(stream.channels), stream.latency, rig.emg["FCR_R"].against) == (7, 0.02, "E4")
    assert (rig.vibrator.port, rig.markers.trigger_box.codes) == ("COM3", {"throw": 10})


@pytest.mark.parametrize(("name", "channels", "seconds"), [("shots", 4, 19), ("kicks", 3, 91)])
def test_a_session_reads_and_scores_as_it_did(stored, name, channels, seconds):
    folder = session(stored, name)
    raw = ideomotor.read_recording(folder)
    assert (len(raw.ch_names), raw.times[-1]) == (channels, pytest.approx(seconds, abs=1))
    again = [row for row in ideomotor.rescore(folder) if row["score"]]
    efforts = [
        float(row["effort"]) for row in rows_of(folder / "trials.tsv") if row["score"] != "n/a"
    ]
    assert [row["score"] for row in again] == scores_of(folder) != []
    assert [row["effort"] for row in again] == pytest.approx(efforts, rel=1e-5)


def test_a_later_session_takes_up_the_thresholds_and_the_decoder(stored, cli):
    rig = ("--rig", stored / "data" / "rigs" / "practice.yaml", "--seed", 2)
    earlier = session(stored, "kicks")
    later = cli(
        "run", stored / "data" / "protocols" / "kicks.yaml", "--patient", "007", *rig, *QUICKLY
    ).path
    assert json_of(later / "session.json")["stored_decoder"]["session"] == earlier.name
    assert (
        events_of(later, "setup")[0].data["thresholds"]
        == json_of(earlier / "learnt.json")["thresholds"]
        != {}
    )


def test_reports_and_progress(stored, cli):
    said = cli("analyze", session(stored, "kicks"), "--recipe", stored / "recipe.yaml").err
    assert "During 'active', mu power at Cz fell" in said
    page = cli("analyze", session(stored, "shots")).path
    assert "comfort 8 of 10" in page.read_text(encoding="utf-8")
    assert [row["answer"] for row in rows_of(page.with_name("answers.tsv"))] == ["No"]
    for name in ("shots", "kicks"):
        (session(stored, name) / "recording.xdf").unlink()  # as if archived
    cli("progress", "007", "--out", stored / "progress")
    assert "strength" in {row["measure"] for row in rows_of(stored / "progress" / "progress.tsv")}


def test_the_bids_export_holds_the_sessions_samples(stored):
    ours, exported = (
        ideomotor.read_recording(path) for path in (session(stored, "shots"), stored / "bids")
    )
    assert exported.get_data(ours.ch_names) == pytest.approx(ours.get_data(), abs=1e-9)
    assert "simulated" in exported.info["description"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("default", [0.0796, 0.9958, 0.0444, 0.7596]),
        ("svm", [0.6196, 0.4585, 0.1169, 0.6235]),
        ("eegnet", [0.5239, 0.5279, 0.5078, 0.539]),
    ],
)
def test_a_saved_decoder_predicts_as_it_did(stored, name, expected):
    decoder = ideomotor.load_decoder(stored / "decoders" / f"{name}.npz")
    assert decoder.predict_proba(epochs(1)[0][:4])[:, 1] == pytest.approx(expected, abs=1e-3)


@pytest.fixture
def second(tmp_path):
    """The session of format 2, in a copy whose `data` is the data folder of `cli`."""
    shutil.copytree(Path(__file__).parent / "released" / "format-2", tmp_path, dirs_exist_ok=True)
    return next(tmp_path.glob("data/patients/008/sessions/*"))


def test_a_session_of_the_second_rule_scores_and_moves_as_it_did(second):
    again = [row for row in ideomotor.rescore(second) if row["score"]]
    stored = [row for row in rows_of(second / "trials.tsv") if row["score"] != "n/a"]
    assert [row["score"] for row in again] == scores_of(second) != []
    for column in ("emg_effort", "eeg_effort", "moved"):
        expected = [float(row[column]) for row in stored]
        assert [row[column] for row in again] == pytest.approx(expected, abs=1e-4)


def test_its_pattern_and_a_starting_model_are_taken_up(second, tmp_path, cli):
    run = ("run", tmp_path / "data/protocols/both.yaml", "--patient", "008", *QUICKLY)
    run += ("--rig", tmp_path / "data/rigs/practice.yaml", "--set=blocks.shots.trials.shot=1")
    (setup,) = events_of(cli(*run).path, "setup")
    assert setup.data["pattern"] == json_of(second / "learnt.json")["pattern"]["model"]
    model = starting_pattern("leg", ["Cz"], tmp_path / "starting-model.json")
    assert (model.names, model.effort[0, 1, 1]) == (("C3", "Cz"), 0.8)
