import os
import subprocess

from PIL import Image, ImageStat

from tests.support.sessions import (
    PATIENT,
    SHORT_PROTOCOL,
    await_session,
    events_of,
    ideomotor,
    json_of,
    needs,
    wait_for,
    write,
)


@needs("Xvfb", "xdotool")
def test_the_keyboard_pauses_resumes_and_stops_a_real_window(screen, tmp_path):
    def press(key, until):
        subprocess.run(["xdotool", "mousemove", "640", "400", "key", key], env=env, check=True)
        return wait_for(lambda: events_of(session, until))

    env = os.environ | {"DISPLAY": screen}
    path = write(tmp_path / "p.yaml", SHORT_PROTOCOL + "blocks: {shots: {trials: {shot: 30}}}")
    options = ("--rig", "simulated", "--data", tmp_path, "--frames", tmp_path / "frames")
    with ideomotor("run", path, *PATIENT, *options, "--no-report", env=env) as run:
        session = await_session(tmp_path, run)
        wait_for(lambda: list(tmp_path.glob("frames/*bend.png")))
        press("space", until="pause")
        press("space", until="resume")
        press("Escape", until="end")
        _, err = run.communicate(timeout=60)
    assert run.returncode == 0, err
    assert "There is no sound" in err
    assert json_of(session / "session.json")["status"] == "stopped"
    with Image.open(next(tmp_path.glob("frames/*bend.png"))) as frame:
        assert min(ImageStat.Stat(frame).stddev) > 20
