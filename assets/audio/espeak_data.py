"""eSpeak's data, under a path that eSpeak can open. Under any other, it ends the process."""

import hashlib
import os
import shutil
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock

from foundation.errors import UserError
from foundation.folders import cache_folder, keep_private

_LONGEST = 130  # bytes; it keeps a file's whole path in 160


def espeak_data() -> Path:
    from piper.phonemize_espeak import ESPEAK_DATA_DIR as installed

    if _can_open(installed):
        return installed
    key = os.fsencode(f"{version('piper-tts')} {installed} {Path.home()}")
    name = f"ideomotor-speech-{hashlib.sha256(key).hexdigest()[:12]}"
    # The cache lies under the account's name, which may be what holds the accent.
    for place in filter(None, (str(cache_folder()), os.environ.get("PROGRAMDATA"))):
        copy = Path(place, name, installed.name).absolute()
        with suppress(OSError, UserError):
            if _can_open(copy) and not keep_private(copy.parent):
                _copy_once(installed, copy)
                return copy
    raise UserError(
        f"The voice cannot read its data in {installed}. Set IDEOMOTOR_CACHE to a folder with a "
        "short path of plain Latin letters, or turn the voice off."
    )


def _can_open(folder: Path) -> bool:
    # On Windows it reads a path's UTF-8 as if that were the code page.
    plain = str(folder).isascii() or sys.platform != "win32"
    return plain and len(os.fsencode(folder)) <= _LONGEST


def _copy_once(source: Path, copy: Path) -> None:
    with FileLock(copy.with_name("copying.lock")):
        # By size, since a kill or a cleaning program may have left a part of it.
        for path in source.rglob("*"):
            target = copy / path.relative_to(source)
            if path.is_file() and not (
                target.is_file() and target.stat().st_size == path.stat().st_size
            ):
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
