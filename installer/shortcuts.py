"""Shortcuts that open the console."""

import ctypes
import os
import re
import sys
import uuid
from pathlib import Path
from typing import Any

from installer.packages import packages_in
from installer.programs import program_in

_ARGUMENTS = "-I -m ideomotor.desktop"
_COMMENT = "Opens the therapist's console"


def add_shortcuts(environment: Path) -> str:
    """Says where they are."""
    python, static = program_in(environment), packages_in(environment) / "ideomotor/console/static"
    if sys.platform == "win32":
        for place in (_DESKTOP, _START_MENU):
            _write_link(_shell_folder(place) / "Ideomotor.lnk", python, static / "mark.ico")
        return "on the desktop and in the Start menu"
    menu = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "applications"
    menu.mkdir(parents=True, exist_ok=True)
    # The format unescapes twice: as a value, then as a command.
    quoted = re.sub(r'["`$\\]', r"\\\g<0>", str(python)).replace("\\", "\\\\").replace("%", "%%")
    (menu / "ideomotor.desktop").write_text(
        f"[Desktop Entry]\nType=Application\nName=Ideomotor\nComment={_COMMENT}\n"
        f'Exec="{quoted}" {_ARGUMENTS}\nIcon={static / "mark.svg"}\nTerminal=true\n',
        encoding="utf-8",
    )
    return "in the menu of applications"


if sys.platform == "win32":
    _DESKTOP, _START_MENU, _CREATE_IF_ABSENT = 0x10, 0x02, 0x8000
    _MINIMISED = 7
    # Places in the method tables of IShellLinkW and IPersistFile
    _QUERY, _DESCRIPTION, _FOLDER, _SET_ARGUMENTS, _SHOW, _ICON, _PATH = 0, 7, 9, 11, 15, 17, 20
    _SAVE = 6

    def _shell_folder(number: int) -> Path:
        """Asked of Windows, since OneDrive and administrators move them."""
        path = ctypes.create_unicode_buffer(260)
        ctypes.oledll.shell32.SHGetFolderPathW(None, number | _CREATE_IF_ABSENT, None, 0, path)
        return Path(path.value)

    def _write_link(path: Path, program: Path, icon: Path) -> None:
        """Through COM itself: Windows Script Host loses what its code page lacks."""
        ole, link, file = ctypes.oledll.ole32, ctypes.c_void_p(), ctypes.c_void_p()
        ole.CoInitialize(None)
        ole.CoCreateInstance(_guid(0x21401), None, 1, _guid(0x214F9), ctypes.byref(link))
        _call(link, _PATH, str(program))
        _call(link, _SET_ARGUMENTS, _ARGUMENTS)
        _call(link, _FOLDER, str(Path.home()))
        _call(link, _DESCRIPTION, _COMMENT)
        _call(link, _ICON, str(icon), 0)
        _call(link, _SHOW, _MINIMISED)
        _call(link, _QUERY, _guid(0x10B), ctypes.byref(file))
        _call(file, _SAVE, str(path), 1)

    def _guid(number: int) -> bytes:
        return uuid.UUID(f"{number:08x}-0000-0000-c000-000000000046").bytes_le

    def _call(instance: ctypes.c_void_p, method: int, *arguments: Any) -> None:
        table = ctypes.cast(instance, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
        kinds = [ctypes.c_void_p] * (1 + len(arguments))
        ctypes.WINFUNCTYPE(ctypes.HRESULT, *kinds)(table[method])(instance, *arguments)
