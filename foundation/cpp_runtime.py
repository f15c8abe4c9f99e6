"""Giving a Windows process the newest Visual C++ runtime, before any library brings an old one.

A process has one msvcp140.dll, the first that is loaded. Panda3D's is 14.0, on which onnxruntime
and torch crash, and a PC may have none at all. So `msvc-runtime` is installed beside Python.
"""

import ctypes
import os
import site
import struct
import sys
from pathlib import Path

_LIBRARY = "msvcp140.dll"
_VERSION_SIGNATURE = b"\xbd\x04\xef\xfe\x00\x00\x01\x00"  # starts a VS_FIXEDFILEINFO


def newest_runtime() -> Path | None:
    """The system's may be newer than ours, and a graphics driver may rely on that."""
    system = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32")
    folders = (sys.prefix, site.getuserbase(), system)
    found = [path for folder in folders if (path := Path(folder, _LIBRARY)).is_file()]
    return max(found, key=version_of, default=None)


def version_of(library: Path) -> tuple[int, ...]:
    _, found, rest = library.read_bytes().rpartition(_VERSION_SIGNATURE)
    minor, major, _, build = struct.unpack_from("<4H", rest) if found else (0, 0, 0, 0)
    return major, minor, build


def load_cpp_runtime() -> None:
    if sys.platform == "win32" and (library := newest_runtime()):
        os.add_dll_directory(str(library.parent))  # for its siblings, such as msvcp140_1.dll
        ctypes.WinDLL(str(library))
