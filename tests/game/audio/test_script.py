import numpy as np
import pytest
from scipy.io import wavfile

from assets.audio.speech import Speaker
from foundation.errors import UserError
from game.audio.script import render_script
from protocols.loading import PROTOCOLS, load_protocol
from protocols.timeline import compile_timeline
from tests.support.sessions import write


def script_of(name, *overrides):
    protocol = load_protocol(name, overrides)
    return render_script(protocol, compile_timeline(protocol, 0))


@pytest.mark.parametrize("name", PROTOCOLS.names())
def test_every_built_in_cue_fits_its_phase(name):
    assert script_of(name).warnings == []


def test_a_cue_is_rendered_once(monkeypatch):
    first = script_of("demo").clips["shot/throw"]
    monkeypatch.delattr(Speaker, "_render")
    np.testing.assert_array_equal(script_of("demo").clips["shot/throw"].samples, first.samples)


def test_a_cue_that_is_too_long_is_reported():
    (warning,) = script_of("demo", "conditions.shot.phases.reach.lasts=0.3 s").warnings
    assert "shot/reach takes" in warning


def test_recordings_override_cues_and_the_voiceless_are_reported(tmp_path):
    (tmp_path / "voice" / "shot").mkdir(parents=True)
    tone = np.pad(9000 * np.sin(np.arange(8000) / 3), 16_000).astype(np.int16)
    for name in ("Throw.WAV", "shot/reach.wav", "three points.wav", "thorw.wav"):
        wavfile.write(tmp_path / "voice" / name, 16_000, np.column_stack([tone, tone]))
    path = write(tmp_path / "p.yaml", "extends: demo\nvoice:\n  recordings: voice\n")
    assert script_of(path).clips["shot/throw"].duration == pytest.approx(0.56, abs=0.01)
    mandarin = script_of(path, "language=zh")
    assert set(mandarin.clips) == {"shot/throw", "shot/reach", "three_points"}
    assert "no voice in 'zh'" in mandarin.warnings[0]
    assert "shot/bend" in mandarin.warnings[0]
    assert "thorw.wav" in mandarin.warnings[1]
    (tmp_path / "voice" / "bend.wav").write_bytes(b"ID3 not a wave")
    with pytest.raises(UserError, match=r"bend\.wav"):
        script_of(path)


def test_a_named_piper_voice_is_used(tmp_path):
    for name in ("v.onnx", "v.onnx.json"):
        (tmp_path / name).write_text("{}")
    with pytest.raises(UserError, match=r"v\.onnx is not a Piper voice"):
        script_of("demo", f"voice.piper={tmp_path / 'v.onnx'}")
