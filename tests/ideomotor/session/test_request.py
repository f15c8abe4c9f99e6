import numpy as np

import ideomotor
from tests.support.sessions import PATIENT, QUICKLY, write

LOOK = """
signals: {eeg: C3 C4}
conditions: {look: {phases: {look: {lasts: 2 s}}}}
blocks: {main: {trials: {look: 1}}}
"""


def test_a_replay_is_told_what_its_file_does_not_say(cli, tmp_path):
    microvolts = 20 * np.random.default_rng(0).standard_normal((750, 2))
    np.savetxt(tmp_path / "bare.csv", microvolts, delimiter=",")
    run = ("run", write(tmp_path / "p.yaml", LOOK), *PATIENT, *QUICKLY)
    replay = ("--replay", tmp_path / "bare.csv")
    options = ("--unit", "uV", "--rate", 250, "--channels", "C4,C3")
    assert "--rate" in cli(*run, *replay, expect=2).err
    assert "describe a --replay" in cli(*run, "--rig", "simulated", *options, expect=2).err
    raw = ideomotor.read_recording(cli(*run, *replay, *options).path)
    np.testing.assert_allclose(1e6 * raw.get_data("C3")[0, :450], microvolts[:450, 1], rtol=1e-5)
