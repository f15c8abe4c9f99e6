import math
import shutil
from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from analysis.progress import session_figures
from analysis.progress.course import follow_course
from analysis.progress.session_figures import figures_of
from bci.emg.assessment import Assessment
from game.controls import Command
from records.clinical_scores import store_scores
from records.patients import find_patient
from records.sessions import open_session, sessions_of
from tests.support.courses import FIRST_DAY, GROWTH, run_course
from tests.support.sessions import SHORT_PROTOCOL, events_of, rows_of, write


@pytest.fixture
def course(tmp_path):
    protocol = write(tmp_path / "short.yaml", SHORT_PROTOCOL)
    return lambda **options: run_course(tmp_path / "data", "P1", protocol, **options)


def test_a_planted_recovery_is_shown(course, cli):
    patient = course(recovers=True)
    store_scores(patient, {date(2025, 3, 3): {"mmse": 24}, date(2025, 4, 4): {"mmse": 28}})
    result = cli("progress", "P1")

    for series in follow_course(patient).series[:2]:
        assert series.verdict == "rose"
        assert series.trend.low < math.log(GROWTH) < series.trend.high
    assert "25 sessions on 25 days, with 75 trials and 3.0 min" in result.err  # 4 phases of 0.6 s
    assert "MMSE: 24 on 2025-03-03, then 28 on 2025-04-04." in result.err
    assert "Simulated data" in result.err and "Simulated data" in result.path.read_text("utf-8")
    for_patient = (patient.folder / "progress-for-patient.html").read_text("utf-8")
    assert "have become more active" in for_patient and "not from a patient" in for_patient
    rows = rows_of(patient.folder / "progress.tsv")
    assert [row["origin"] for row in rows if row["measure"] == "erd"] == ["simulated"] * 25


def test_a_patient_who_does_not_change_shows_no_trend(course):
    judged = [s for s in follow_course(course(recovers=False)).series if s.measure.judged]
    assert {series.key: series.verdict for series in judged} == dict.fromkeys(
        ("strength", "symmetry", "erd", "laterality"), "no clear change"
    )


def test_other_origins_and_sides_are_left_out_and_named(course, cli):
    patient = course(recovers=False, sessions=4)
    newest, second, third, _ = sessions_of(patient, print)
    second.update(origin="live", protocol={"title": "<script>alert(1)</script>"})
    third.update(origin="live", affected="right")
    replace(patient, language="zh").save()

    result = cli("progress", "P1")
    assert "Left out: 2 sessions with simulated data." in result.err
    assert "Left out: 1 session with the right side stored as affected." in result.err
    assert "1 session on 1 day" in result.err and "no trend yet (1 of the 8" in result.err
    page = result.path.read_text("utf-8")
    assert "&lt;script&gt;" in page and "<script>" not in page and "Simulated" not in page
    assert "为时过早" in (patient.folder / "progress-for-patient.html").read_text("utf-8")

    newest.recording.write_bytes(b"damaged")
    simulated = follow_course(patient, "simulated")
    assert len(simulated.visits) == 1 and "A session is left out" in simulated.cautions[-1]


def test_figures_are_worked_out_once_and_outlive_the_recording(course, monkeypatch):
    session = next(sessions_of(course(recovers=False, sessions=1), print))
    whole = session.recording.read_bytes()
    session.recording.write_bytes(whole[: len(whole) * 2 // 3])  # as while it runs
    early = figures_of(session)
    session.recording.write_bytes(whole)
    figures = figures_of(session)
    assert early.trials < figures.trials == 3

    monkeypatch.setattr(session_figures, "_measure", None)
    assert figures_of(session) == figures
    shutil.move(session.recording, session.folder / "archived")
    assert figures_of(session) == figures


def test_the_dose_leaves_out_void_trials_and_strength_is_the_assessments(script):
    folder = script.run("demo", actions={26: Command.PAUSE, 27: Command.RESUME, 50: Command.STOP})
    shots = [row for row in rows_of(folder / "trials.tsv") if row["condition"] == "shot"]
    assert [row["valid"] for row in shots] == ["false", "true", "false"]
    figures = figures_of(open_session(folder))
    assert (figures.trials, figures.minutes) == (1, pytest.approx(8 / 60))
    fists = Assessment.from_json(events_of(folder, "assessment")[0].data).side_fist
    assert figures.measures["strength"].point.value == pytest.approx(1e6 * fists["left"])
    assert figures.measures["symmetry"].point.value == pytest.approx(25, rel=0.25)  # 30 of 120 uV


def test_decoder_accuracy_is_the_last_fits_and_compared_under_one_rule(script):
    few = "{calibration: {trials: {imagine: 5, watch: 5}, break_after: 1 s}}"
    changes = f"blocks={few}", "blocks.more-calibration=none", "blocks.kicks.trials.kick=1"
    folder = script.run("football", *changes, "scoring.decoder=csp-lda")
    fit = events_of(folder, "decoder")[-1].data
    point = figures_of(open_session(folder)).measures["decoder"].point
    assert (point.value, point.n) == (pytest.approx(100 * fit["accuracy"]), fit["trials"])
    assert point.low < point.value <= point.high

    older = shutil.copytree(folder, folder.with_name("2025-03-03_100000_test"))
    (older / session_figures.CACHE).unlink()
    recording = open_session(older).recording
    recording.write_bytes(recording.read_bytes().replace(b'version": 2', b'version": 1'))
    open_session(older).update(started=FIRST_DAY.isoformat())
    for _ in ("worked out", "from the cache"):
        course = follow_course(find_patient(script.data, "P1"))
        charts = Counter(series.key for series in course.series)
        assert (charts["difficulty"], charts["decoder"]) == (2, 2)
        assert "scored by version 2 of the rule" in course.cautions[-1]


def test_no_patient_and_no_session(cli, tmp_path):
    assert "There is no patient P1" in cli("progress", "P1", expect=2).err
    find_patient(tmp_path / "data", "P1", "left").save()
    assert "no session yet" in cli("progress", "P1", "--out", tmp_path / "out").err
    assert "no session yet" in (tmp_path / "out" / "progress.html").read_text("utf-8")
