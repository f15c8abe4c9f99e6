"""What comes with the dependencies and no code path reaches. The tests run without it."""

import base64
import csv
import hashlib
import io
import os
import platform
import re
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

WITHOUT_DEPENDENCIES = (
    "anny",  # never imported: only its data is read
    "mne-connectivity",  # netCDF4 serves only to save its results; pyproject.toml names the rest
)
_UNUSED = (
    r"anny/data/(?!mpfb2/)[^/]+/",
    r"(h5py|matplotlib|networkx|numba|pandas|pywt|scipy|sklearn|statsmodels|sympy|xarray)"
    r"/(.*/)?tests/",
    # For building C++ against torch, and its own tests
    r"torch/(include/|test/|bin/(?!torch_shm_manager|.*\.dll$)|lib/.*\.lib$)",
    # For making models and packing games
    r"(panda3d_tools|deploy_libs)/.*(?<!\.py)$",
)


def unused_on(system: str, processor: str) -> re.Pattern[str]:
    """Matches paths below site-packages. `system` is as in sys.platform."""
    # pyopenxr brings its loader and layers for every system.
    others = ["android"]
    if processor.lower() in ("x86_64", "amd64"):
        others += [r"\w*(aarch|arm)64", "(linux|x86_64)" if system == "win32" else "win"]
    foreign = rf"xr/(api_layer|library)/({'|'.join(others)})\w*/"
    return re.compile("|".join([*_UNUSED, foreign]))


def remove_unused(packages: Path) -> None:
    unused = unused_on(sys.platform, platform.machine())
    for parent, _, names in os.walk(packages, topdown=False):
        folder = Path(parent)
        relative = folder.relative_to(packages).as_posix()
        for name in names:
            if unused.match(f"{relative}/{name}"):
                (folder / name).unlink()
        with suppress(OSError):  # not empty
            if unused.match(f"{relative}/"):
                folder.rmdir()


def slim_wheel(wheel: Path, unused: re.Pattern[str]) -> None:
    """Write it again without the unused files, if it has any."""
    slim = wheel.with_suffix(".slim")
    with zipfile.ZipFile(wheel) as whole:
        kept = [entry for entry in whole.infolist() if not unused.match(entry.filename)]
        if len(kept) == len(whole.infolist()):
            return
        record = next(e for e in kept if re.fullmatch(r"[^/]+\.dist-info/RECORD", e.filename))
        rows = [(record.filename, "", "")]
        with zipfile.ZipFile(slim, "w") as written:
            for entry in kept:
                if entry is not record and not entry.is_dir():
                    content = whole.read(entry)
                    written.writestr(entry, content, compresslevel=2)
                    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode()
                    rows.append((entry.filename, f"sha256={digest.rstrip('=')}", str(len(content))))
            csv.writer(table := io.StringIO()).writerows(rows)
            written.writestr(record, table.getvalue())
    slim.replace(wheel)
