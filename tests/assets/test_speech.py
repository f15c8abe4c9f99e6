import importlib.util
import os
import subprocess
import sys
from pathlib import Path

from tests.support.sessions import needs

SPEAKING = """
from assets.audio.speech import Speaker, built_in_voice
clip = Speaker(built_in_voice("en")).say("Make a fist.")
print(len(clip.samples) / clip.rate)
"""


@needs()
def test_the_voice_speaks_from_a_path_that_is_too_long_for_espeak(tmp_path, tmp_path_factory):
    (deep := tmp_path / ("long " * 40) / ("long " * 40)).mkdir(parents=True)
    (deep / "piper").symlink_to(Path(importlib.util.find_spec("piper").origin).parent)
    env = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(deep), *sys.path]),
        "IDEOMOTOR_CACHE": str(tmp_path_factory.mktemp("c")),
    }
    assert 0.4 < float(subprocess.check_output([sys.executable, "-c", SPEAKING], env=env)) < 2
