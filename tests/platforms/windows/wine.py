"""A Windows PC, as far as Wine is one."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from tests.support.sessions import process

PATIENCE = 600  # seconds, for a slow and busy machine
# Wine's own would hide a runtime that is missing or too old.
_CPP_RUNTIME = (
    "concrt140", "msvcp140", "msvcp140_1", "msvcp140_2", "msvcp140_atomic_wait",
    "msvcp140_codecvt_ids", "vcomp140", "vcruntime140", "vcruntime140_1",
)  # fmt: skip


class Pc:
    def __init__(self, prefix, user, locale):
        self.user = user
        self.prefix, self.drive = prefix, prefix / "drive_c"
        self.home = self.drive / "users" / user
        self.system = self.drive / "windows" / "system32"
        self.installed = self.home / "AppData/Local/Programs/Ideomotor"
        self.data = self.home / "AppData/Local/ideomotor"
        self.python = self.installed / "env/Scripts/python.exe"
        passed_on = ("DISPLAY", "HOME", "PATH", "XDG_RUNTIME_DIR", "IDEOMOTOR_LSL_SESSION")
        self.env = {name: os.environ[name] for name in passed_on} | {
            "USER": user,
            # Wine takes the code page from the locale's name, so any locale can stand in for it.
            "LC_ALL": f"{locale}.UTF-8",
            "LOCPATH": str(prefix),
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            # Nothing is downloaded, debugged, put in Linux's menus or opened in its browser.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe,winebrowser.exe=d;"
            + f"{','.join(_CPP_RUNTIME)}=n",
            "KMP_AFFINITY": "disabled",  # torch's OpenMP asks for what Wine lacks
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
        }

    @contextmanager
    def switched_on(self):
        self.prefix.mkdir()
        (self.prefix / self.env["LC_ALL"]).symlink_to("/usr/lib/locale/C.utf8")
        quiet = {"env": self.env, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(["wineserver", "--persistent"], check=True, **quiet)
        try:
            subprocess.run(["wine", "wineboot"], check=True, timeout=PATIENCE, **quiet)
            for name in _CPP_RUNTIME:
                (self.system / f"{name}.dll").unlink(missing_ok=True)
            yield self
        finally:
            subprocess.run(["wineserver", "--kill"], **quiet)  # this prefix's only
            subprocess.run(["wineserver", "--wait"], **quiet)
            shutil.rmtree(self.prefix)

    def windows_path(self, path):
        return str(PureWindowsPath("C:/", path.relative_to(self.drive)))

    def linux_path(self, path):
        return self.drive.joinpath(*PureWindowsPath(path).parts[1:])

    @contextmanager
    def start(self, *command, **options):
        """Its output goes to files, since Wine's services would hold a pipe open."""
        words = [self.windows_path(w) if isinstance(w, Path) else w for w in command]
        with tempfile.TemporaryDirectory() as name:
            out, err = Path(name, "out"), Path(name, "err")
            with out.open("wb") as stdout, err.open("wb") as stderr:
                given = {"stdout": stdout, "stderr": stderr, "env": self.env, "cwd": self.home}
                with process("wine", *words, **(given | options)) as running:
                    running.out = lambda: out.read_text("utf-8", "replace")
                    running.err = lambda: err.read_text("utf-8", "replace")
                    try:
                        yield running
                    finally:
                        print(running.out(), running.err())

    def run(self, *command, expect=0, **options):
        """Gives its standard output and its standard error."""
        with self.start(*command, **options) as running:
            assert running.wait(PATIENCE) == expect, running.err()
            return running.out(), running.err()

    def ideomotor(self, *arguments, **options):
        return self.run(self.python.with_name("ideomotor.exe"), *arguments, **options)

    def script(self, code, **options):
        return self.run(self.python, "-c", code, **options)[0].strip()
