"""What this PC has. Nothing is started, played or moved to find out."""

import locale
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from foundation.cpp_runtime import newest_runtime, version_of
from game.displays.openxr_installed import installed_runtimes
from records.sessions import free_space

_GRAPHICS_DRIVERS = r"SYSTEM\CurrentControlSet\Control\Class\{4d36e968-e325-11ce-bfc1-08002be10318}"


def system(data: Path) -> Iterator[str]:
    yield f"Ideomotor {metadata.version('ideomotor')}, Python {platform.python_version()}"
    yield f"{platform.platform()}, {os.cpu_count()} threads, code page {locale.getencoding()}"
    if runtime := newest_runtime():
        yield "Visual C++ runtime {}.{}.{}".format(*version_of(runtime))
    for name, path in (("program", sys.prefix), ("data", str(data.absolute()))):
        letters = "ASCII" if path.isascii() else "not all ASCII"
        yield f"The {name}'s path has {len(path)} characters, {letters}"
    yield f"{free_space(data) / 1e9:.0f} GB are free for the data"


def packages() -> list[str]:
    return sorted({f"{d.name} {d.version}" for d in metadata.distributions()}, key=str.casefold)


def graphics() -> Iterator[str]:
    if sys.platform == "win32":
        import winreg

        for number in range(16):
            place = rf"{_GRAPHICS_DRIVERS}\{number:04}"
            with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
                name, driver = (winreg.QueryValueEx(key, f"Driver{k}") for k in ("Desc", "Version"))
                yield f"{name[0]}, driver {driver[0]}"
    else:
        for link in sorted(Path("/sys/class/drm").glob("card?/device/driver")):
            yield f"Driver {link.resolve().name}"


def headsets() -> Iterator[str]:
    import openvr

    yield from (f"OpenXR: {name}" for name in installed_runtimes())
    if openvr.isRuntimeInstalled():
        yield f"OpenVR: SteamVR, with {'a' if openvr.isHmdPresent() else 'no'} headset"


def sound_outputs() -> Iterator[str]:
    import sounddevice

    for device in sounddevice.query_devices():
        if device["max_output_channels"]:
            through = sounddevice.query_hostapis(device["hostapi"])["name"]
            yield f"{device['name']} ({through}, {device['default_samplerate']:g} Hz)"


def serial_ports() -> list[str]:
    from serial.tools import list_ports

    return [
        f"{port.device}: {port.description}"
        + (f" (USB {port.vid:04X}:{port.pid:04X})" if port.vid else "")
        for port in sorted(list_ports.comports())
    ]


def lsl_streams() -> Iterator[str]:
    """Without their names and labels, where people type the patient's."""
    from ideomotor.readiness.streams import look_for_streams

    for stream in look_for_streams():
        what = f"{len(stream.channels)} channels at {stream.sfreq:g} Hz"
        state = "answers" if stream.answers else "does not answer"
        yield f"{what}; {state}; fits the rigs: {', '.join(stream.rigs) or 'none'}"
