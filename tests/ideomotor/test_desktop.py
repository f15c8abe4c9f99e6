import os
import sys

from tests.support.sessions import needs, process


def test_a_pipe_gets_utf8_whatever_the_code_page():
    plain = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    code = "import ideomotor.terminal as t; t.speak_utf8(); print('\\u738b')"
    with process(sys.executable, "-c", code, env=os.environ | plain, encoding="utf-8") as run:
        assert run.communicate(timeout=60)[0] == "王\n"


@needs()
def test_the_shortcut_says_why_the_console_cannot_open(tmp_path):
    (tmp_path / "file").touch()
    env = os.environ | {"IDEOMOTOR_DATA": str(tmp_path / "file" / "data")}
    with process(sys.executable, "-m", "ideomotor.desktop", env=env) as run:
        assert run.communicate(timeout=90)[1].startswith(f"Cannot use {tmp_path}")
    assert run.returncode == 2
