"""Which OpenXR runtimes this computer has. The loader itself tells only of one that runs."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def installed_runtimes() -> list[str]:
    """Their names, each once."""
    chosen = os.environ.get("XR_RUNTIME_JSON")
    manifests = [*([Path(chosen)] if chosen else []), *_registered()]
    return list(dict.fromkeys(filter(None, map(_name, manifests))))


def _name(manifest: Path) -> str:
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        runtime = json.loads(manifest.read_bytes())["runtime"]
        return str(runtime.get("name") or manifest.resolve().stem)
    return ""  # left behind by a program that is gone


def _registered() -> Iterator[Path]:
    if sys.platform == "win32":
        import winreg

        machine, key = winreg.HKEY_LOCAL_MACHINE, r"SOFTWARE\Khronos\OpenXR\1"
        with suppress(OSError), winreg.OpenKey(machine, key) as settings:
            yield Path(os.path.expandvars(str(winreg.QueryValueEx(settings, "ActiveRuntime")[0])))
        with suppress(OSError), winreg.OpenKey(machine, rf"{key}\AvailableRuntimes") as listed:
            for index in range(winreg.QueryInfoKey(listed)[1]):
                yield Path(winreg.EnumValue(listed, index)[0])
    else:
        folders = (
            os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config",
            *(os.environ.get("XDG_CONFIG_DIRS") or "/etc/xdg").split(":"),
            "/etc",
            *(os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":"),
        )
        for folder in folders:
            yield from sorted(Path(folder).glob("openxr/1/*.json"))
