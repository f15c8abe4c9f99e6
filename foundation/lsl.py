"""The only way to pylsl: liblsl multicasts on every network unless it is configured first."""

import os
import re
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from foundation.errors import UserError

# LSL's numeric channel formats, as numpy types.
CHANNEL_FORMATS = {1: "float32", 2: "float64", 4: "int32", 5: "int16", 6: "int8", 7: "int64"}

_QUIET = "[log]\nlevel = -3\n"
_NO_MULTICAST = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
ListenAddress = 127.0.0.1
"""


class Network(NamedTuple):
    lab: bool = False  # streams are looked for by multicast
    peers: tuple[str, ...] = ()  # computers that are asked directly

    @property
    def config(self) -> str:
        peers = f"[lab]\nKnownPeers = {{{', '.join(('127.0.0.1', *self.peers))}}}\n"
        if self.lab:
            return peers if self.peers else ""
        # Programs see each other's streams only if they have the same LSL session, or none.
        session = re.sub(r"\W", "", os.environ.get("IDEOMOTOR_LSL_SESSION", ""))
        return _NO_MULTICAST + peers + (f"SessionID = {session}\n" if session else "")


_network: Network | None = None


def this_machine() -> str:
    return Network().config


def load_lsl(network: Network | None = None) -> ModuleType:
    """Import pylsl. The first call fixes the network, which is this machine unless asked."""
    global _network
    import pylsl

    if _network is None:
        _network = network or Network()
        # Anything that is set here makes liblsl skip a lab's own file.
        if _network != Network(lab=True) or not Path(os.environ.get("LSLAPICFG", "")).is_file():
            pylsl.set_config_content(_QUIET + _network.config)
    elif network not in (None, _network):
        raise UserError("LSL cannot change its network while running. Start Ideomotor again.")
    return pylsl
