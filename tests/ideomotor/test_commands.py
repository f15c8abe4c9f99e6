import json
import subprocess
import sys
import tomllib
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from ideomotor.session.planning.request import Request
from protocols.loading import PROTOCOLS
from records.patients import find_patient
from tests.support.sessions import PATIENT, QUICKLY, json_of, rows_of, scores_of, write

SIMULATED = (*PATIENT, "--rig", "simulated", *QUICKLY)


def modules_loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "ideomotor", *map(str, arguments)]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}


@pytest.mark.parametrize("arguments", [["--help"], ["check", "basketball"], ["protocols"]])
def test_light_commands_import_nothing_heavy(arguments):
    loaded = modules_loaded_by(*arguments)
    assert "typer" in loaded
    assert not loaded & {"numpy", "scipy", "mne", "torch", "panda3d", "pylsl", "matplotlib"}


def test_a_fast_run_without_display_needs_no_graphics_sound_or_mne(tmp_path):
    loaded = modules_loaded_by("run", "demo", *SIMULATED, "--data", tmp_path)
    assert "scipy" in loaded
    assert not loaded & {"panda3d", "sounddevice", "mne", "torch", "piper"}


def test_the_version_is_printed_and_stored_with_each_session(cli):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    version = project["project"]["version"]
    assert cli("--version").out == f"ideomotor {version}\n"
    session = cli("run", "demo", *SIMULATED).path
    assert json_of(session / "session.json")["versions"]["ideomotor"] == version


def test_a_seed_repeats_a_session_and_its_order_is_that_of_check(cli):
    shuffled = ("--seed", 5, "--set", "blocks.assessment.order=random")
    command = ("run", "demo", *SIMULATED, *shuffled, "--set", "scoring.carry_over=no")
    first, second = (cli(*command).path for _ in range(2))
    assert first != second
    assert (first / "recording.xdf").read_bytes() == (second / "recording.xdf").read_bytes()
    timeline = json.loads(cli("check", "demo", "--json", *shuffled).out)["timeline"]
    planned = {str(step["trial"]): step["condition"] for step in timeline}
    assert {row["trial"]: row["condition"] for row in rows_of(first / "trials.tsv")} == planned
    assert planned["1"] != "rest"


def test_a_later_day_rests_on_the_stored_assessment_and_shows_its_date(cli):
    one_shot = ("--set", "blocks.shots.trials.shot=1")
    assert "basketball-assessment" in cli("run", "basketball-ao", *SIMULATED, expect=2).err
    assessment = cli("run", "demo", *SIMULATED).path
    day = cli(
        "run", "basketball-mi-ao", *one_shot, "--patient", "P1", "--rig", "simulated", *QUICKLY
    )
    assert f"assessment of {date.today()}" in day.err
    assert json_of(day.path / "session.json")["stored_assessment"]["session"] == assessment.name
    assert len(scores_of(day.path)) == 1
    assert f"assessment of {date.today()}" in cli("analyze", day.path).path.read_text("utf-8")
    other_band = ("--set", "scoring.emg_band=0.5 to 100 Hz")
    assert "another EMG band" in cli("run", "basketball-ao", *SIMULATED, *other_band, expect=2).err


def test_a_simulated_assessment_never_scores_other_data(cli, public_data, tmp_path):
    from tests.support import real_recordings as real

    cli("run", "demo", *SIMULATED)
    names, eeg = real.eeg_for(public_data, 60)
    parts = [("EEG", 160, names + real.MUSCLES, 1e6 * eeg[[*range(len(names)), 0, 1, 2, 3]])]
    replay = ("--replay", real.write_foreign_xdf(tmp_path / "r.xdf", parts), *QUICKLY)
    one_shot = ("--set", "blocks.shots.trials.shot=1")
    refusal = cli("run", "basketball-ao", *PATIENT, *replay, *one_shot, expect=2).err
    assert "from simulated data" in refusal
    assert "lasts 1 min" in cli("run", "basketball", *PATIENT, *replay, expect=2).err


def test_a_protocol_without_emg_runs_to_its_report(cli):
    fewer = ("--set", "day=2", "--set", "blocks.vr.trials.VR+MI=1", "--set", "blocks.after-vr=none")
    session = cli("run", "early-stroke-1", *SIMULATED, *fewer, "--report").path
    assert [(row["condition"], row["valid"]) for row in rows_of(session / "trials.tsv")] == [
        ("VR+MI", "true")
    ]
    assert len(rows_of(session / "band_power.tsv")) == 2 * 18


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (("run", "basketball", *PATIENT), "Give one source"),
        (("run", "basketbal", *SIMULATED), "Did you mean 'basketball'"),
        (("run", "demo", "--patient", "P1", "--rig", "simulated"), "--affected"),
        (("run", "demo", *PATIENT, "--rig", "lsl", "--fast"), "cannot be hurried"),
        (("run", "demo", *PATIENT, "--replay", "absent.edf", *QUICKLY), "no recording"),
        (("run", "demo", *SIMULATED, "--frames", "x"), "draws no frames"),
        (("run", "demo", *SIMULATED, "--set", "rig.simulated.abilty=1"), "Did you mean 'ability'"),
        (("run", "demo", *SIMULATED, "--set", "rule"), "KEY=VALUE"),
        (("analyze", "absent"), "absent. Check the path"),
        (("analyze", "docs"), "There is no recording in"),
        (("stream", "absent.edf"), "no recording"),
    ],
)
def test_a_mistake_exits_2_with_advice_and_leaves_nothing(cli, tmp_path, arguments, advice):
    assert advice in cli(*arguments, expect=2).err
    assert not (tmp_path / "data").exists()


def test_a_recording_without_emg_is_refused_by_name(cli, public_data):
    path = public_data / "eegmmidb" / "S001" / "S001R04.edf"
    refusal = cli("run", "demo", *PATIENT, "--replay", path, *QUICKLY, expect=2).err
    assert "lacks FPL_L, FCR_L, FPL_R, FCR_R" in refusal


def test_a_session_speaks_the_patients_language_unless_told_otherwise(tmp_path):
    replace(find_patient(tmp_path, "P1", "left"), language="zh").save()
    request = Request("demo", "P1", rig="simulated", data=tmp_path)
    assert request.plan().protocol.language == "zh"
    assert replace(request, overrides=("language=en",)).plan().protocol.language == "en"


def test_a_known_patients_new_looks_are_stored(cli, tmp_path):
    find_patient(tmp_path / "data", "P1", "left").save()
    cli("run", "demo", *SIMULATED, "--age", 80, "--set", "blocks.shots=none")
    assert find_patient(tmp_path / "data", "P1").appearance.age == 80


def test_a_printed_built_in_is_a_protocol_of_ones_own(cli, tmp_path):
    assert [line.split()[0] for line in cli("protocols").out.splitlines()] == PROTOCOLS.names()
    mine = write(tmp_path / "mine.yaml", cli("protocols", "basketball-mi").out)
    assert cli("check", mine).out == cli("check", "basketball-mi").out
