"""The only way to pylsl: liblsl multicasts on every network unless it is configured first."""

import os
import re
from types import ModuleType

from foundation.errors import UserError

# LSL's numeric channel formats, as numpy types.
CHANNEL_FORMATS = {1: "float32", 2: "float64", 4: "int32", 5: "int16", 6: "int8", 7: "int64"}

_QUIET = "[log]\nlevel = -3\n"
_THIS_MACHINE = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {127.0.0.1}
"""
_on_lab_network: bool | None = None


def this_machine() -> str:
    """Programs see each other's streams only if they have the same LSL session, or none."""
    session = re.sub(r"\W", "", os.environ.get("IDEOMOTOR_LSL_SESSION", ""))
    return _THIS_MACHINE + (f"SessionID = {session}\n" if session else "")


def load_lsl(*, lab_network: bool | None = None) -> ModuleType:
    """Import pylsl. The first call fixes the network, which is this machine unless asked."""
    global _on_lab_network
    import pylsl

    if _on_lab_network is None:
        _on_lab_network = bool(lab_network)
        pylsl.set_config_content(_QUIET if lab_network else _QUIET + this_machine())
    elif lab_network is not None and lab_network != _on_lab_network:
        raise UserError("LSL cannot change its network while running. Start Ideomotor again.")
    return pylsl
