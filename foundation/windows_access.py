"""Who may open a folder on Windows. The rules are handled as text, in Microsoft's SDDL."""

import ctypes
import re
import sys
from pathlib import Path
from typing import Any

# Everyone, and anonymous, signed-in, interactive, network, remote, local and domain users or guests
_FOR_THE_PUBLIC = re.compile(r"\(A;[^;]*;[^;]*;;;(WD|AN|AU|IU|NU|RD|BU|BG|LG|DU|DG)\)")
_NO_RULES = "NO_ACCESS_CONTROL"  # as on a USB stick with FAT


def admits_the_public(rules: str) -> bool:
    return not rules or _NO_RULES in rules or bool(_FOR_THE_PUBLIC.search(rules))


def without_the_public(rules: str, user: str) -> str:
    """Named accounts and groups keep their rights, and the parent no longer adds any."""
    entries = _FOR_THE_PUBLIC.sub("", "".join(rules.partition("(")[1:]))
    as_its_own = re.sub(r"(\(\w+;(?:[A-Z]{2})*?)ID", r"\1", entries)
    return f"D:P{as_its_own}(A;OICI;FA;;;{user})"


if sys.platform == "win32":
    _SECURITY, _KERNEL = ctypes.WinDLL("advapi32"), ctypes.WinDLL("kernel32")
    _FILE, _RULES, _PROTECTED, _REVISION = 1, 0x4, 0x80000000, 1
    _OWN_TOKEN, _TOKEN_USER, _NETWORK_DRIVE = ctypes.c_void_p(-4), 1, 4

    def close_to_the_public(folder: Path, *, new: bool) -> bool:
        """With all that it holds. Returns whether it is closed now."""
        # A whole drive, or what stood on a server already, is shared on purpose.
        on_a_server = _KERNEL.GetDriveTypeW(folder.anchor) == _NETWORK_DRIVE
        shared = folder == folder.parent or (on_a_server and not new)
        if not shared and admits_the_public(rules := _read(folder)) and rules:
            _write(folder, without_the_public(rules, _own_account()))
        return not admits_the_public(_read(folder))

    def _read(folder: Path) -> str:
        """Nothing, if they cannot be read."""
        descriptor, text = ctypes.c_void_p(), ctypes.c_wchar_p()
        if not _SECURITY.GetNamedSecurityInfoW(
            str(folder), _FILE, _RULES, None, None, None, None, ctypes.byref(descriptor)
        ):
            _SECURITY.ConvertSecurityDescriptorToStringSecurityDescriptorW(
                descriptor, _REVISION, _RULES, ctypes.byref(text), None
            )
        return _taken(text, descriptor)

    def _write(folder: Path, rules: str) -> None:
        """It fails for a folder of someone else's, which the next reading shows."""
        descriptor, entries, flag = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_int()
        if _SECURITY.ConvertStringSecurityDescriptorToSecurityDescriptorW(
            rules, _REVISION, ctypes.byref(descriptor), None
        ) and _SECURITY.GetSecurityDescriptorDacl(
            descriptor, ctypes.byref(flag), ctypes.byref(entries), ctypes.byref(flag)
        ):
            parts = ctypes.c_uint(_RULES | _PROTECTED)
            _SECURITY.SetNamedSecurityInfoW(str(folder), _FILE, parts, None, None, entries, None)
            # That reaches what the folder holds, but Wine mixes the parent's rules back in.
            _SECURITY.SetFileSecurityW(str(folder), parts, descriptor)
        _KERNEL.LocalFree(descriptor)

    def _own_account() -> str:
        user, size, text = (ctypes.c_void_p * 32)(), ctypes.c_uint(), ctypes.c_wchar_p()
        if _SECURITY.GetTokenInformation(
            _OWN_TOKEN, _TOKEN_USER, user, ctypes.sizeof(user), ctypes.byref(size)
        ):
            _SECURITY.ConvertSidToStringSidW(ctypes.c_void_p(user[0]), ctypes.byref(text))
        return _taken(text)

    def _taken(text: ctypes.c_wchar_p, *others: Any) -> str:
        value = text.value or ""
        for memory in (text, *others):
            _KERNEL.LocalFree(memory)
        return value
