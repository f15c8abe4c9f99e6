import os
import shutil
import subprocess
import sys
import zipfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import pytest

from tests.platforms.windows.wine import PATIENCE, Pc

HERE = Path(__file__).parent
ROOT = HERE.parents[2]
# Each account's name fits its code page, or else Wine, unlike Windows, garbles a shortcut.
PCS = {"without-runtime": ("Jürgen 王", "zh_CN"), "with-runtime": ("Zoë Müller", "de_DE")}


@pytest.fixture(scope="session")
def downloads():
    return Path(os.environ["IDEOMOTOR_WINDOWS_DOWNLOADS"])


@pytest.fixture(scope="session")
def bundle(downloads, tmp_path_factory):
    """Made by the manual's command, with the downloads standing in for pip's index."""
    scratch = tmp_path_factory.mktemp("bundle")
    python, folder = scratch / "python", scratch / "bundle"
    shutil.copytree(downloads / "cp312", python)
    compiler = ("x86_64-w64-mingw32-gcc", "-shared", "-static", "-O2", "-fno-builtin")
    subprocess.run([*compiler, HERE / "complex.c", "-o", python / "complex.dll"], check=True)
    (python / "Lib/sitecustomize.py").write_text(
        "import ctypes, sys\nctypes.CDLL(sys.base_prefix + '/complex.dll')\n"
    )
    env = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    links = " ".join((downloads / name).as_uri() for name in ("wheels", "building"))
    subprocess.run(
        [sys.executable, ROOT / "bootstrap.py", "bundle", folder, "--python", python],
        env=env | {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": links},
        check=True,
        timeout=PATIENCE,
    )
    yield folder
    shutil.rmtree(scratch)


@pytest.fixture(scope="session")
def pcs(bundle, tmp_path_factory):
    """Gives the PC of a name, which is set up when it is first asked for."""
    with ExitStack() as stack:

        @cache
        def set_up(name):
            pc = Pc(tmp_path_factory.mktemp("pc") / "prefix", *PCS[name])
            install(stack.enter_context(pc.switched_on()), bundle, name == "with-runtime")
            return pc

        yield set_up


@pytest.fixture(params=PCS)
def pc(request, pcs):
    return pcs(request.param)


def install(pc, bundle, with_runtime):
    """By a double click, from a stick that is then taken out."""
    if with_runtime:
        with zipfile.ZipFile(next(bundle.glob("wheels/msvc_runtime-*"))) as runtime:
            for name in runtime.namelist():
                if "/Scripts/" in name:
                    (pc.system / Path(name).name).write_bytes(runtime.read(name))
    stick = pc.drive / "Clé USB (王)"
    shutil.copytree(bundle, stick, copy_function=os.link)
    pc.run("cmd", "/c", "Install Ideomotor.cmd", cwd=stick)
    shutil.rmtree(stick)
