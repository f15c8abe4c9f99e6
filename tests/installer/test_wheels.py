"""Choosing and slimming wheels, out of a folder that stands in for pip's index."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from installer import windows_wheels
from installer.programs import SetupError
from installer.unused import remove_unused, slim_wheel, unused_on


def wheel(folder, name, version, *needs, tag="py3-none-any", files=()):
    path, info = folder / f"{name}-{version}-{tag}.whl", f"{name}-{version}.dist-info"
    fields = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            f"{info}/METADATA", "\n".join(fields + [f"Requires-Dist: {n}" for n in needs])
        )
        archive.writestr(f"{info}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}")
        archive.writestr(f"{info}/RECORD", "")
        for file in files:
            archive.writestr(file, file)
    return path


@pytest.fixture
def index(tmp_path, monkeypatch):
    (folder := tmp_path / "index").mkdir()
    wheel(folder, "packaging", "1")  # this process has the real one already
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", folder.as_uri())
    monkeypatch.setattr("installer.programs.program_in", lambda _: Path(sys.executable))
    return folder


def test_dependencies_are_those_of_windows_and_the_bundles_python(index, tmp_path):
    needs = (
        "forwindows; os_name == 'nt'", "forlinux; sys_platform == 'linux'",
        "fornew; python_version >= '3.13'", "forold; python_version < '3.13'",
        "asked; extra == 'fast'", "unasked; extra == 'slow'",
    )  # fmt: skip
    wheel(index, "top", "1", *needs)
    wheel(index, "forwindows", "1", "capped<2", tag="cp313-cp313-win_amd64")
    wheel(index, "capped", "2", "dropped")
    for name in ("capped", "dropped", "forlinux", "fornew", "forold", "asked", "unasked"):
        wheel(index, name, "1")
    wheel(index, "anny", "0.6.2", "warp-lang")

    wanted = ["top[fast]", "capped", "anny"]
    windows_wheels.download_wheels(tmp_path, tmp_path / "wheels", wanted, "3.13")

    found = {"-".join(path.name.split("-")[:2]) for path in (tmp_path / "wheels").iterdir()}
    assert found == {"top-1", "forwindows-1", "fornew-1", "asked-1", "capped-1", "anny-0.6.2"}


def test_a_package_with_no_wheel_for_windows_is_named(index, tmp_path, capfd):
    wheel(index, "top", "1", tag="cp313-cp313-manylinux2014_x86_64")
    with pytest.raises(SetupError):
        windows_wheels.download_wheels(tmp_path, tmp_path / "wheels", ["top"], "3.13")
    assert "No matching distribution found for top" in capfd.readouterr().err


def test_a_slimmed_wheel_and_a_trimmed_installation_keep_the_same_files(tmp_path):
    kept = {
        "torch/lib/c10.dll",
        "torch/bin/torch_shm_manager",
        "torch/testing/a.py",
        "scipy/stats/a.py",
    }
    unused = {"torch/lib/c10.lib", "torch/include/a/b.h", "scipy/stats/tests/data/a.npy"}
    path = wheel(tmp_path, "sample", "1", files=kept | unused)

    def installed(folder):
        pip = (sys.executable, "-m", "pip", "install", "--no-index", "--no-compile")
        subprocess.run([*pip, "--target", folder, path], check=True)
        return folder

    def files(folder):
        found = (p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())
        return {name for name in found if "dist-info" not in name}

    remove_unused(installed(tmp_path / "trimmed"))
    slim_wheel(path, unused_on("win32", "AMD64"))
    assert files(tmp_path / "trimmed") == files(installed(tmp_path / "slimmed")) == kept
    assert not (tmp_path / "trimmed/torch/include").exists()


@pytest.mark.parametrize(
    ("system", "processor", "own"),
    [
        ("win32", "AMD64", "windows_x86_64"),
        ("linux", "x86_64", "linux_x86_64"),
        ("linux", "aarch64", "linux_aarch64"),
    ],
)
def test_each_system_keeps_its_own_openxr_loader(system, processor, own):
    unused = unused_on(system, processor)
    assert not unused.match(f"xr/library/{own}/loader")
    assert unused.match("xr/library/android_arm_v8a/loader")
