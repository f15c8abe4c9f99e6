import re
import subprocess
import sys
from pathlib import Path

import pytest

import devices
from devices.rig import Rig, load_rig
from foundation.errors import UserError
from tests.support.sessions import write

MOTOR = "kind: motor, port: COM3, calibration: "


def rig_with(text, tmp_path):
    return load_rig(write(tmp_path / "rig.yaml", f"extends: simulated\n{text}"))


@pytest.mark.parametrize("page", ["vibrator", "markers"])
def test_the_documented_rigs_load_and_survive_being_stored(page, tmp_path):
    text = (Path(devices.__file__).parents[1] / f"docs/setup/{page}.md").read_text("utf-8")
    rigs = [rig_with(example, tmp_path) for example in re.findall(r"```yaml\n(.*?)```", text, re.S)]
    assert rigs
    for rig in rigs:
        assert Rig.model_validate(rig.model_dump(mode="json")) == rig


def test_a_table_in_any_order_is_read_between_its_lines(tmp_path):
    table = "{57%: 180 Hz, 12.5%: 60 Hz, 37%: 100 Hz}"
    rig = rig_with(f"vibrator: {{{MOTOR}{table}}}", tmp_path)
    assert list(map(rig.vibrator.duty_for, (60, 140, 180))) == pytest.approx([0.125, 0.47, 0.57])
    assert Rig.model_validate(rig.model_dump(mode="json")) == rig


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("kind: moter", "Did you mean 'motor'"),
        ("kind: motor", "(?s)needs 'port'.*needs 'calibration'"),
        ("kind: audio", "needs 'device'"),
        ("kind: audio, device: USB, level: 0%", "nothing vibrates"),
        (MOTOR + "{40%: 95}", "needs a unit"),
        (MOTOR + "{40: 95 Hz}", "as in 20%"),
        (MOTOR + "{40%: 95 Hz, 0.4: 99 Hz}", "stands twice"),
        (MOTOR + "{40%: 95 Hz, 50%: 90 Hz}", "measure again"),
        (MOTOR + "{90%: 200 Hz}", "1% to 80%"),
        (MOTOR + "{60%: 200 Hz}, highest duty: 50%", "1% to 50%"),
        (MOTOR + "{60%: 9000 Hz}", "20 to 300 Hz"),
        ("kind: simulated, longest burst: 11 s", "built-in limit, 10 s"),
        ("kind: simulated, time share: 61%", "built-in limit, 60%"),
        ("kind: simulated, highest duty: 100%", "built-in limit, 80%"),
    ],
)
def test_a_mistake_is_named(section, message, tmp_path):
    with pytest.raises(UserError, match=message):
        rig_with(f"vibrator: {{{section}}}", tmp_path)


def test_reading_a_rig_loads_no_driver():
    code = "import sys, devices.vibrators.spec, devices.markers.spec; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"numpy", "serial", "pylsl"} & set(run.stdout.split())
