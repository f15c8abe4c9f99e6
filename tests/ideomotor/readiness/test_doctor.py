import json

import numpy as np

from devices.rig import load_rig
from ideomotor.readiness.checks import check_sound, check_vibrator
from tests.support.firmware import emulated_board, needs_firmware
from tests.support.outlets import Amplifier
from tests.support.sessions import ideomotor, needs, write


@needs("pulseaudio", "pactl")
def test_the_doctor_names_each_trouble_and_what_to_do(sound_server, tmp_path):
    def flat_c3(samples, _):
        samples[:, 0] = 0

    options = ("--rig", "lsl", "--protocol", "football", "--data", tmp_path / "data")
    with (
        Amplifier("cap \x1b[2J", ["C3", "Cz", "C4"], shape=flat_c3),
        ideomotor("doctor", *options, env=sound_server) as doctor,
    ):
        out, err = doctor.communicate(timeout=120)
    assert doctor.returncode == 1, err
    for expected in (
        "3 channels at 250 Hz. Try --rig lsl",
        "PROBLEM C3: flat, check the gel",
        "ok      Cz: good",
        'would run with --set "signals.eeg=C3 Cz C4"',
        "ok      Sound: Three beeps",
        "Headset: SteamVR is not installed",
        "Headset (OpenXR): No OpenXR runtime",
    ):
        assert expected in out
    assert "\x1b" not in out and not (tmp_path / "data").exists()


@needs_firmware
def test_the_vibrator_runs_for_a_second_or_says_why_not(tmp_path):
    with emulated_board() as board:
        text = f"extends: simulated\nvibrator: {json.dumps(board.rig_section)}"
        rig = load_rig(write(tmp_path / "rig.yaml", text))
        assert check_vibrator(rig).grade == "good"
        np.testing.assert_allclose(np.diff(board.spans()), [[1]], atol=0.1)
    unplugged = check_vibrator(rig)
    assert unplugged.grade == "bad" and "Plug it in" in unplugged.text


def test_a_sound_device_that_the_rig_names_must_be_there():
    assert check_sound(load_rig("simulated", ["sound.device=no such card"])).grade == "bad"
