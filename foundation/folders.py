"""Where Ideomotor keeps its files, what they may be called, and who may read them."""

import contextlib
import os
import re
import stat
import sys
from pathlib import Path

import platformdirs

from foundation import windows_access
from foundation.errors import UserError, explaining

_RESERVED_ON_WINDOWS = r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?"


def data_folder() -> Path:
    """Patients and their sessions."""
    return Path(os.environ.get("IDEOMOTOR_DATA") or platformdirs.user_data_dir("ideomotor", False))


def cache_folder() -> Path:
    """Whatever can be made again, such as rendered speech."""
    return Path(
        os.environ.get("IDEOMOTOR_CACHE") or platformdirs.user_cache_dir("ideomotor", False)
    )


def is_plain_name(name: str) -> bool:
    """Whether it names one file or folder, inside its parent, on every system."""
    well_formed = re.fullmatch(r"[^\W_]([\w.-]{0,38}\w)?", name)
    return bool(well_formed) and not re.fullmatch(_RESERVED_ON_WINDOWS, name, re.IGNORECASE)


def names_in(folder: Path) -> list[str]:
    """What the folder holds, without the hidden. Nothing, if it is not there."""
    try:
        names = os.listdir(folder)  # noqa: PTH208 (making a Path of each would take most of the time)
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise UserError(f"Cannot read {folder}: {error.strerror}.") from None
    return [name for name in names if not name.startswith(".")]


def counting_order(name: str) -> list[str]:
    """A key for sorting, by which run2 comes before run10."""
    return [part.zfill(40) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def make_private(*folders: Path) -> None:
    """Make those that are not there yet, closed to other users."""
    for folder in folders:
        if sys.platform != "win32":
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        elif not folder.is_dir():
            folder.mkdir(parents=True, exist_ok=True)
            windows_access.close_to_the_public(folder.resolve(), new=True)


def keep_private(folder: Path) -> str:
    """Make the folder or close it to other users. Returns a warning if it may still be open."""
    with explaining(f"Cannot use {folder}", "Choose --data."):
        make_private(folder)
    if sys.platform == "win32":
        closed = windows_access.close_to_the_public(folder.resolve(), new=False)
    else:
        mode = folder.stat().st_mode
        if not mode & stat.S_ISVTX:  # such as /tmp, which is everyone's on purpose
            with contextlib.suppress(OSError):
                folder.chmod(stat.S_IMODE(mode) & ~0o077)
        closed = not folder.stat().st_mode & 0o077
    if closed:
        return ""
    return f"Other users of this computer may be able to read {folder}. Check who has access."
