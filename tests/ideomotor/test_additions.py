"""Parts that a package outside the tree adds. The sound ones are the manual's examples."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ideomotor
from tests.support.sessions import (
    PATIENT,
    QUICKLY,
    events_of,
    json_of,
    needs,
    rows_of,
    scores_of,
    write,
)

ROOT = Path(__file__).parents[2]
MANUAL = next(ROOT.glob("docs/**/extending.md")).read_text(encoding="utf-8")
MODULES = dict(re.findall(r"`(\w+)\.py`:\n\n```python\n(.*?)```", MANUAL, re.DOTALL))
EXAMPLES = dict(re.findall(r"```(toml|yaml)\n(.*?)```", MANUAL, re.DOTALL))
PROTOCOL = """
extends: demo
conditions:
  rest:
    phases: {close-eyes: none, open-eyes: none, rest: {lasts: 1.5 s, show: black}}
  fist-healthy:
    phases: {prepare: none, fist-healthy: {lasts: 1.5 s, during: last 0.8 s, show: black}}
  fist-affected:
    phases: {prepare: none, fist-affected: {lasts: 1.5 s, during: last 0.8 s, show: black}}
  lift:
    show: lamp
    using: affected arm
    driven: yes
    phases:
      prepare: {lasts: 1 s}
      raise: {lasts: 2 s, movement: lift, patient: tries, measure: effort}
      result: {lasts: 1 s}
blocks:
  shots:
    trials: {shot: 0, lift: 2}
"""
FROM_THE_CONSOLE = """
import sys, time
from pathlib import Path
from ideomotor.session.planning.request import Request
from ideomotor.session.remote.handle import start_session

request = Request("lamp.yaml", "P1", "left", "noise.yaml", display="blind", fast=True)
session = start_session(request)
while not (status := session.status()).over:
    time.sleep(0.05)
sys.exit(status.reason) if status.state == "failed" else print(status.folder)
"""
BLIND = """
from game.displays.catalogue import DisplayKind
from game.displays.display import Display

class Blind(Display):
    def draw(self, view, *, keep=False):
        with open("seen.txt", "a") as file:
            print(view.scene, view.badge, file=file)

DISPLAY = DisplayKind(Blind, "Blind")
"""
RUN = ("run", "lamp.yaml", *PATIENT, "--rig", "noise.yaml")


class Lab:
    """A folder on the path of other processes, with packages as pip leaves them."""

    def __init__(self, folder):
        self.folder, self.site = folder, folder / "site"
        self.site.mkdir()
        write(folder / "lamp.yaml", PROTOCOL)
        write(folder / "noise.yaml", EXAMPLES["yaml"])
        self.install("lab", tomllib.loads(EXAMPLES["toml"])["project"]["entry-points"], **MODULES)

    def install(self, package, groups, **modules):
        info = self.site / f"{package}-1.2.dist-info"
        info.mkdir()
        write(info / "METADATA", f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.2\n")
        sections = (
            f"[{group}]\n" + "".join(f"{name} = {value}\n" for name, value in entries.items())
            for group, entries in groups.items()
        )
        write(info / "entry_points.txt", "".join(sections))
        for name, code in modules.items():
            write(self.site / f"{name}.py", code)

    def spoil(self, module, old, new):
        assert old in MODULES[module]
        write(self.site / f"{module}.py", MODULES[module].replace(old, new))

    def python(self, *arguments, expect=0):
        env = os.environ | {"IDEOMOTOR_DATA": str(self.folder / "data")}
        env["PYTHONPATH"] = os.pathsep.join(map(str, (ROOT, self.site)))
        done = subprocess.run(
            [sys.executable, *arguments], cwd=self.folder, env=env, capture_output=True, text=True
        )
        assert done.returncode == expect, done.stderr
        return done

    def ideomotor(self, *arguments, expect=0):
        return self.python("-m", "ideomotor", *arguments, expect=expect)

    def refusal(self, *arguments):
        said = self.ideomotor(*arguments, expect=2).stderr
        assert not list(self.folder.glob("data/patients/*/sessions/*"))
        return " ".join(said.split())


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


@needs()
def test_a_session_draws_an_added_scene_and_records_an_added_source(lab):
    shown = ("--display", "offscreen", "--frames", "frames", "--fast", "--no-report")
    session = Path(lab.ideomotor(*RUN, *shown).stdout.strip())
    details = json_of(session / "session.json")
    assert (details["status"], details["origin"]) == ("completed", "simulated")
    assert details["versions"]["lab"] == "1.2"
    phases = [event.data for event in events_of(session, "phase")]
    assert [p["movement"] for p in phases if p["scene"] == "lamp"] == ["ready", "lift", "ready"] * 2
    assert ideomotor.read_recording(session).get_data("C3").std() == pytest.approx(4e-6, rel=0.1)
    assert scores_of(session) == [3, 3]
    frames = {path: np.asarray(Image.open(path)) for path in lab.folder.glob("frames/*.png")}
    red = [path for path, p in frames.items() if ((p[..., 0] > 200) & (p[..., 1] < 60)).any()]
    assert (len(red), len(frames)) == (6, len(phases))


def test_the_console_runs_them_and_the_session_does_not_need_them_afterwards(lab, cli):
    lab.install("screens", {"ideomotor.displays": {"blind": "blind:DISPLAY"}}, blind=BLIND)
    session = Path(lab.python("-c", FROM_THE_CONSOLE).stdout.strip())
    assert json_of(session / "session.json")["status"] == "completed"
    assert "lamp Simulated\n" in (lab.folder / "seen.txt").read_text()
    # This process has none of them.
    assert "'lamp' is not known" in cli("check", lab.folder / "lamp.yaml", expect=2).err
    assert len(ideomotor.rescore(session)) == len(rows_of(session / "trials.tsv")) == 5
    assert "Simulated data" in cli("analyze", session).path.read_text("utf-8")


def test_checking_an_added_scene_loads_no_graphics_and_the_schema_offers_it(lab):
    log = lab.python("-X", "importtime", "-m", "ideomotor", "check", "lamp.yaml").stderr
    assert "game.scenes.parts.scene" in log
    assert "panda3d" not in log
    schema = lab.ideomotor("schema").stdout
    assert '"lamp"' in schema
    assert '"lift"' in schema


def test_an_added_format_is_found_and_read(lab):
    (lab.folder / "files").mkdir()
    np.save(lab.folder / "files" / "a.npy", np.random.default_rng(0).normal(0, 20, (500, 2)))
    read = "import ideomotor; r = ideomotor.read_recording('files'); print(r.ch_names, r.n_times)"
    assert lab.python("-c", read).stdout == "['C3', 'C4'] 500\n"


def test_a_broken_addition_stops_only_what_uses_it(lab):
    lab.spoil("lab_lamp", "from protocols.scenes", "from absent")
    said = lab.refusal("check", "lamp.yaml")
    assert "The scene 'lamp' from the package lab (lab_lamp:SCENE) is broken" in said
    assert "No module named 'absent'" in said
    assert "lamp.yaml, line 11" in said
    lab.ideomotor("check", "basketball")


@pytest.mark.parametrize(
    ("name", "protocol", "first"),
    [("basketball", "demo", "Ideomotor"), ("lamp", "lamp.yaml", "the package lab")],
)
def test_a_name_that_is_taken_is_refused_with_both_its_makers(lab, name, protocol, first):
    lab.install("other", {"ideomotor.scenes": {name: "lab_lamp:SCENE"}})
    said = lab.refusal("check", protocol)
    assert re.search(f"The scene '{name}' comes from {first}.* and from the package other", said)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('origin = "simulated"', "", "'noise' from the package lab .* must set `origin`"),
        ("self.noise =", "self.origin, _ = 'live',", "declared as simulated, and opens as live"),
        ("setup.seed", "1 / 0", "'noise' from the package lab .* ZeroDivisionError"),
        ('"simulated"', '"live"', "A live amplifier cannot be hurried"),
        ("level:", "levels:", "line 4: source.level: there is no such setting. Did .* 'levels'"),
    ],
)
def test_a_source_is_held_to_what_it_declares(lab, old, new, words):
    lab.spoil("lab_noise", old, new)
    assert re.search(words, lab.refusal(*RUN, *QUICKLY))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--display", "windw"), "There is no display 'windw'. Did you mean 'window'?"),
        (("--set", "rig.source.kind=os:getcwd"), "'os:getcwd' is not known"),
    ],
)
def test_only_an_installed_name_is_accepted(lab, arguments, words):
    assert words in lab.refusal(*RUN, *arguments)
