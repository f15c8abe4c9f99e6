import shlex
from configparser import ConfigParser

import pytest

from installer.account import replacing
from installer.commands import main
from installer.programs import SetupError
from installer.shortcuts import add_shortcuts
from tests.support.sessions import needs


def test_a_failed_installation_leaves_the_earlier_one(tmp_path):
    folder = tmp_path / "Programs" / "Ideomotor"
    for version in ("1", "2"):
        with replacing(folder):
            assert not (folder / "env").exists()
            (folder / "env").write_text(version)
    with pytest.raises(SetupError), replacing(folder):
        (folder / "env").write_text("3")
        raise SetupError
    assert (folder / "env").read_text() == "2"
    assert list(folder.parent.iterdir()) == [folder]


@pytest.mark.parametrize("command", ["install", "bundle"])
@pytest.mark.parametrize("name", ["patients", "python"])
def test_a_folder_that_holds_something_else_is_left_alone(tmp_path, capsys, command, name):
    (tmp_path / name).write_text("mine")
    assert main([command, str(tmp_path)], ["3.12"]) == 2
    assert (
        f"{tmp_path} {'holds' if command == 'install' else 'is not empty'}"
        in capsys.readouterr().err
    )
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--python", "3.15"], "Python 3.15 will not do"),
        (["--python", "nowhere"], "nowhere is neither a version"),
        (["--python", "3.12", "--extra", "disk"], "no extra 'disk'"),
    ],
)
def test_a_bundle_that_could_not_work_is_refused(tmp_path, capsys, options, words):
    assert main(["bundle", str(tmp_path / "new"), *options], ["3.12"]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "new").exists()


@needs()
def test_the_menu_entry_keeps_a_path_in_one_piece(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    add_shortcuts(environment := tmp_path / 'Jürgen "王" 100%')
    entry = ConfigParser()  # like the desktop, it reads %% as %
    entry.read(tmp_path / "applications/ideomotor.desktop", encoding="utf-8")
    command = shlex.split(entry["Desktop Entry"]["Exec"].replace("\\\\", "\\"))
    assert command == [str(environment / "bin/python"), "-I", "-m", "ideomotor.desktop"]


def test_the_stores_python_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sys.base_prefix", "C:/Program Files/WindowsApps/Python.3.12")
    assert main(["install", str(tmp_path / "new")], ["3.12"]) == 2
    assert "from python.org" in capsys.readouterr().err
