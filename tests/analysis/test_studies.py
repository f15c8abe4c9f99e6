"""`analyze` on folders: grouping, bad files, mirroring, resuming, and other cores and machines."""

import hashlib
import html
import os
import re
import shutil
import threading

import psutil
import pytest
from distributed import LocalCluster

from analysis import running
from analysis.progress.session_figures import motor_rhythms
from analysis.running import Request, analyse
from analysis.study import workers
from analysis.study.sittings import Hints
from game.controls import Command
from records.sessions import open_session
from tests.support.sessions import QUICKLY, SHORT_PROTOCOL, json_of, rows_of, wait_for, write
from tests.support.studies import simulate, write_study

EVENTS = ("--events", "left,right")
ONLY_ERD = ("--set", "measures={decoding: none, time_frequency: none}")
FISTS = """
extends: demo
recipe: training
blocks: {assessment: {trials: {fist-affected: 4}}, shots: {trials: {shot: 1}}}
"""
CUED = Hints({"left": "left", "right": "right"})


@pytest.fixture(autouse=True)
def _undrawn(monkeypatch):
    """test_recipes.py draws every figure; here that would take most of the time."""
    monkeypatch.setattr("analysis.report.files._drawn", lambda _: {"uri": "", "width": 1})


def quietly(*_):
    pass


def test_a_bad_file_is_reported_and_the_rest_goes_on(cli, tmp_path):
    study = write_study(tmp_path / "我的 study", "imagery", 2)
    (study / "P02" / "&b;torn.edf").write_bytes(b"0       " + bytes(300))
    run = cli("analyze", study, *EVENTS, *ONLY_ERD)
    assert run.path == study / "analysis" / "report.html"
    results = json_of(run.path.with_name("results.json"))
    assert results["patients"] == ["P01", "P02"]
    assert [os.path.split(entry["path"])[1] for entry in results["left_out"]] == ["&b;torn.edf"]
    assert "&amp;b;torn.edf" in run.path.read_text(encoding="utf-8")
    first = study / "P01" / "P01_raw.fif"
    digest = hashlib.sha256(first.read_bytes()).hexdigest()
    assert {"path": str(first), "sha256": digest} in results["inputs"]
    assert "too little data" in run.err
    assert {
        row["p"] for row in rows_of(study / "analysis" / "tests.tsv") if row["unit"] == "patient"
    } == {"n/a"}


def test_without_events_a_recording_gets_its_spectra_and_advice(cli, tmp_path):
    path = write_study(tmp_path, "imagery", 1) / "P01" / "P01_raw.fif"
    run = cli("analyze", path)
    assert '--events "left=left,right=right"' in run.err
    tables = {table.name for table in run.path.parent.iterdir()}
    assert "band_power.tsv" in tables
    cli("analyze", path, *EVENTS, *ONLY_ERD)
    assert {"band_power.tsv", "erd.tsv"} & {t.name for t in run.path.parent.iterdir()} == {
        "erd.tsv"
    }
    refusal = cli("analyze", path, "--events", "T1=left", "--out", tmp_path / "none", expect=2).err
    assert "none of the events T1" in refusal
    assert not (tmp_path / "none" / ".parts").exists()


def test_a_flat_channel_and_one_marked_bad_are_listed_and_not_used(cli, tmp_path):
    raw = simulate("imagery", 0).apply_function(lambda values: 0 * values, picks="FCz")
    raw.info["bads"] = ["CP4"]
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    out = cli("analyze", tmp_path, *EVENTS, *ONLY_ERD).path.parent
    verdicts = {r["channel"]: r["verdict"] for r in rows_of(out / "signal_quality.tsv")}
    assert (verdicts["FCz"][:4], verdicts["CP4"][:13]) == ("flat", "marked as bad")
    assert {row["channel"] for row in rows_of(out / "erd.tsv")} == set(raw.ch_names) - {
        "FCz",
        "CP4",
    }


def saved(raw, path):
    path.parent.mkdir(exist_ok=True)
    raw.save(path, verbose="error")
    return path


def test_each_map_keeps_its_site_where_caps_differ(cli, tmp_path):
    caps = {"P1": ["FC3", "C3"], "P2": ["FC4", "FCz", "FC3", "CP3"]}
    for patient, cap in caps.items():
        saved(simulate("imagery", 0).pick(cap), tmp_path / patient / "a_raw.fif")

    def maps(path):
        run = cli("analyze", path, *EVENTS, "--set", "measures={erd: none, decoding: none}")
        rows = rows_of(run.path.with_name("time_frequency.tsv"))
        return [(r["channel"], float(r["change_percent"])) for r in rows if r["channel"] == "C3"]

    assert maps(tmp_path) == maps(tmp_path / "P1")
    assert "differ in their usable channels" in str(json_of(tmp_path / "analysis/results.json"))


def test_a_recording_too_slow_for_a_band_is_not_measured_in_it(cli, tmp_path):
    path = saved(simulate("imagery", 0), tmp_path / "a_raw.fif")
    gamma = ("--set", "filter=1 to 80 Hz", "--set", "measures.erd.bands.gamma=60 to 72 Hz")
    run = cli("analyze", path, *EVENTS, *gamma)
    assert "has 128 Hz, and the recipe needs 160" in run.path.read_text(encoding="utf-8")
    assert "The commonest reason: no usable EEG" in run.err


def test_what_would_mislead_in_silence_is_said(cli, tmp_path):
    first = saved(simulate("imagery", 0), tmp_path / "P1" / "a_raw.fif")
    plain = cli("analyze", first, *EVENTS, *ONLY_ERD).err
    assert not re.search("copy|No recording has|previous task|joined", plain)
    shutil.copy(first, first.with_name("b_raw.fif"))
    saved(simulate("imagery", 1).pick(["C3", "C4"]), first.with_name("c_raw.fif"))
    odd = ("--set", "trials.baseline=-4 to -2 s", "--set", "measures.erd.compare=lfet vs right")
    run = cli("analyze", tmp_path, "--events", "left,right,rigth", *ONLY_ERD, *odd)
    assert f"b_raw.fif is a copy of {first}" in run.err
    assert "No recording has 'rigth'" in run.err
    assert "87 trials began, with any baseline, before the previous task" in run.err
    assert "The files of P1 were joined" in run.err
    page = html.unescape(run.path.read_text(encoding="utf-8"))
    assert "also names 'lfet'" in page
    assert "another file lacks them: FC3" in page
    assert "but for 1 recording with fewer than 5" in page


def test_events_may_hold_commas_and_an_unplaced_fall_is_not_called_motor(cli, tmp_path):
    raw = simulate("imagery", 0).pick(["C3", "C4"]).rename_channels({"C3": "one", "C4": "two"})
    raw.annotations.rename({"left": "cue,1", "right": "cue,2"})
    path = saved(raw, tmp_path / "a_raw.fif")
    events = "cue,1=left;cue,2=right"
    assert f'--events "{events}"' in cli("analyze", path).err
    told = cli("analyze", path, "--events", events, *ONLY_ERD).err
    assert re.search("'right', .* at one fell|'left', .* at two fell", told)
    assert "motor cortex" not in told


def test_a_finding_says_whose_hemisphere_it_is_over(cli, tmp_path):
    path = saved(simulate("imagery", 0), tmp_path / "a_raw.fif")
    for side, hemisphere in (("right", "affected"), ("left", "healthy")):
        told = cli("analyze", path, "--events", "right", "--affected", side, *ONLY_ERD).err
        assert f"at C3, over the {hemisphere} hemisphere, fell" in told


def test_laterality_follows_each_sessions_own_hand(script, cli, tmp_path):
    shots = ("scoring.rule=published", "blocks.shots.trials.shot=4")
    sessions = [
        script.run("demo", *shots, f"conditions.shot.using={arm} arm")
        for arm in ("affected", "healthy")
    ]

    def opposite(*paths):
        out = cli("analyze", *paths, "--out", tmp_path / "out").path.parent
        rows = rows_of(out / "laterality.tsv")
        return next(float(row["opposite_percent"]) for row in rows if row["condition"] == "shot")

    assert opposite(*sessions) == pytest.approx(sum(map(opposite, sessions)) / 2)


def test_hemispheres_are_aligned_and_origins_are_not_pooled_unasked(cli, tmp_path):
    protocol = write(tmp_path / "short.yaml", FISTS)
    for patient, side in (("L", "left"), ("R", "right")):
        who = ("--patient", patient, "--affected", side, "--seed", 1)
        cli("run", protocol, *who, "--rig", "simulated", *QUICKLY)
    data = tmp_path / "data"
    out = cli("analyze", data).path.parent
    falls = {
        (row["patient"], row["mirrored"], row["channel"]): float(row["change_percent"])
        for row in rows_of(out / "erd.tsv")
        if (row["condition"], row["band"]) == ("fist-affected", "mu")
    }
    for who in (("L", "true"), ("R", "false")):
        assert falls[*who, "C3"] < min(falls[*who, "C4"], -30)

    write_study(data / "elsewhere", "imagery", 1)
    index = cli("analyze", data, "--recipe", "training").path
    assert sorted(json_of(out / "results.json")["reports"]) == [
        "training-simulated/results.json", "training/results.json",
    ]  # fmt: skip
    assert 'href="./training/report.html"' in index.read_text(encoding="utf-8")
    assert not (out / "erd.tsv").exists()
    assert "pools real and simulated" in cli("analyze", data, "--recipe", "training", "--pool").err


def test_the_four_days_become_conditions_and_answers_are_compared(cli, tmp_path):
    short = write(tmp_path / "short.yaml", SHORT_PROTOCOL)
    days = {
        "MI": "conditions.shot={patient: imagines, show: black}",
        "AO": "conditions.shot.patient=watches",
    }
    for day in days.values():
        who = ("--patient", "P1", "--affected", "left", "--rig", "simulated", "--seed", 1)
        more = (
            "--set",
            day,
            "--set",
            "blocks.shots.trials.shot=6",
            "--set",
            "scoring.rule=published",
        )
        session = open_session(cli("run", short, *who, *more, *QUICKLY).path)
    session.update(
        answers={"before": {"answer": "7", "place": 7}, "after": {"answer": "3", "place": 3}}
    )
    run = cli(
        "analyze", session.folder.parents[1], "--set", "measures.questions.compare=before vs after"
    )
    assert "'before' was 7 and 'after' 3" in run.err
    tests = rows_of(run.path.with_name("tests.tsv"))
    (test,) = (row for row in tests if row["quantity"].startswith("the affected side's EMG"))
    assert (test["comparison"], test["n"], test["significant"]) == ("MI vs AO", "6, 6", "true")
    assert float(test["difference_low"]) > 0
    assert "time alone may explain it" in run.err


def test_an_exported_session_gives_the_results_of_the_session(script, cli, tmp_path):
    session = script.run("demo", actions={25: Command.PAUSE, 27: Command.RESUME})
    cli("export", session, "--bids", tmp_path / "bids")
    direct, exported = (cli("analyze", path).path.parent for path in (session, tmp_path / "bids"))
    assert exported == tmp_path / "bids" / "derivatives" / "ideomotor"
    used = [row["used"] for row in rows_of(exported / "trials_used.tsv")]
    assert used.count("false") == 1
    ours, theirs = (
        [float(r["change_percent"]) for r in rows_of(out / "erd.tsv")] for out in (direct, exported)
    )
    assert theirs == pytest.approx(ours, abs=0.5)


def test_a_session_gives_its_erd_and_laterality(script):
    session = script.run("demo", "blocks.shots.trials.shot=8", "conditions.shot.using=affected arm")
    found = motor_rhythms(open_session(session))
    erd, laterality = found["erd"], found["laterality"]
    assert (erd.n, erd.high < -10, laterality.value > 0) == (8, True, True)
    assert motor_rhythms(open_session(script.run("demo", "blocks.shots.trials.shot=1"))) == {}


def test_a_stopped_run_resumes_and_a_changed_file_is_measured_again(tmp_path, monkeypatch):
    study, measured = write_study(tmp_path, "imagery", 3), []

    def counting(sitting, *rest, original=running.measure_sitting):
        measured.append(sitting.patient)
        return original(sitting, *rest)

    def stop(doing, done, total):
        if done == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(running, "measure_sitting", counting)
    request = Request(overrides=ONLY_ERD[1:], hints=CUED, cores=1)
    with pytest.raises(KeyboardInterrupt):
        analyse([study], request, stop)
    analyse([study], request, quietly)
    shutil.copy(study / "P01" / "P01_raw.fif", study / "P02" / "P02_raw.fif")
    analyse([study], request, quietly)
    assert measured == ["P01", "P02", "P03", "P02"]
    assert len(list((study / "analysis" / ".parts").iterdir())) == 3


def test_other_cores_and_a_cluster_that_loses_a_worker_give_the_same_results(tmp_path, monkeypatch):
    study = write_study(tmp_path / "study", "imagery", 5)
    overrides = ["measures={decoding: {decoders: csp-lda}, time_frequency: none}"]

    def tables(name, **where):
        out = tmp_path / name
        analyse([study], Request(None, overrides, CUED, out, **where), quietly)
        return {path.name: path.read_bytes() for path in out.glob("*.tsv")}

    here = tables("here", cores=1)
    assert b"accuracy" in here["decoding.tsv"]
    monkeypatch.setattr(workers, "_WORTH_PROCESSES", 0)
    assert tables("cores", cores=2) == here

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, local_directory=tmp_path, **loopback
    ) as cluster:
        killed = []

        def kill_a_busy_worker():
            states = cluster.scheduler.workers
            address = wait_for(
                lambda: next((a for a, w in [*states.items()] if w.processing), None)
            )
            (nanny,) = (n for n in cluster.workers.values() if n.worker_address == address)
            psutil.Process(nanny.pid).kill()
            killed.append(address)

        killer = threading.Thread(target=kill_a_busy_worker)
        killer.start()
        assert tables("cluster", scheduler=cluster.scheduler_address) == here
        killer.join()
        assert killed[0] not in cluster.scheduler.workers


def test_a_recording_with_unplaced_channels_is_decoded(cli, public_data, tmp_path):
    (path,) = (public_data / "formats" / "gdf").glob("*.gdf")
    options = ("--events", "769=left,770=right", "--unit", "uV", "--out", tmp_path)
    cli("analyze", path, *options, "--set", "trials.task=1.5 to 4 s")
    (row,) = rows_of(tmp_path / "decoding.tsv")
    assert float(row["accuracy"]) > 0.85
