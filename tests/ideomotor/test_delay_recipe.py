"""The manual's way to measure display and sound delay finds delays that were planted."""

import re
from pathlib import Path

import numpy as np

from protocols.loading import load_protocol
from protocols.timeline import compile_timeline
from tests.support.sessions import PATIENT, QUICKLY, write

PAGE = Path(__file__).parents[2] / "docs/setup/first-day.md"


def test_the_delays_are_found(cli, tmp_path, capsys):
    blocks = dict(re.findall(r"```(yaml|python)\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL))
    path = write(tmp_path / "delay.yaml", blocks["yaml"])
    timeline = compile_timeline(load_protocol(path), 1)
    times = np.arange(0, timeline.duration + 1, 1 / 500)
    microvolts = np.random.default_rng(0).normal(0, 5, (len(times), 2))
    for step in (step for step in timeline.steps if step.phase == "light"):
        since = times[:, None] - step.onset - (0.03, 0.08)
        microvolts += 200 * ((since >= 0) & (since < (0.5, 0.05)))
    np.savetxt(tmp_path / "edges.csv", microvolts, "%.2f", ",", header="O1,O2", comments="")
    replay = ("--replay", tmp_path / "edges.csv", "--rate", 500, "--unit", "uV", "--seed", 1)
    exec(blocks["python"], {"folder": cli("run", path, *PATIENT, *replay, *QUICKLY).path})
    printed = re.findall(r"\[(.*)\]", capsys.readouterr().out)
    medians = [float(figures.split()[1]) for figures in printed]
    np.testing.assert_allclose(medians, (30, 80), atol=2)
