"""Monado, with a headset that the test moves."""

import os
import re
import socket
import struct
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from tests.support.sessions import process, wait_for

MANIFEST = "/usr/share/openxr/1/openxr_monado.json"
_REMOTE = ("127.0.0.1", 4242)
_PACKET, _VIEWS_AT, _VIEW_SIZE, _HEAD_AT, _OWN_VIEWS_AT = 376, 8, 48, 104, 132


class Monado:
    """Poses are 4x4, in OpenXR's terms: column vectors, Y up, looking along -Z."""

    def __init__(self, service, remote):
        self.service, self._remote = service, remote
        self._packet = bytearray(remote.recv(2 * _PACKET, socket.MSG_WAITALL)[_PACKET:])

    def place_head(self, pose):
        struct.pack_into("<7f", self._packet, _HEAD_AT, *_numbers(pose))
        self._remote.sendall(self._packet)

    def shape_eyes(self, poses, tangents):
        """Each eye's pose in the head, and its field to the left, right, bottom and top."""
        for eye, (pose, (left, right, down, up)) in enumerate(zip(poses, tangents, strict=True)):
            numbers = (*np.arctan([left, right, up, down]), *_numbers(pose))
            struct.pack_into("<11f", self._packet, _VIEWS_AT + eye * _VIEW_SIZE, *numbers)
        self._packet[_OWN_VIEWS_AT] = True
        self._remote.sendall(self._packet)

    def recentre(self):
        subprocess.run(["monado-ctl", "-c"], capture_output=True, check=True)

    def clients(self):
        listing = subprocess.run(["monado-ctl"], capture_output=True, text=True, check=True).stdout
        return {name: number for number, name in re.findall(r"id: (\d+).*\t(\S+)$", listing, re.M)}

    def bring_to_front(self, name):
        subprocess.run(["monado-ctl", "-p", self.clients()[name]], capture_output=True, check=True)


def _numbers(pose):
    return (*Rotation.from_matrix(pose[:3, :3]).as_quat(), *pose[:3, 3])


@contextmanager
def running_monado(log, *, window):
    """Without a window it composes nothing, which spares the processor."""
    settings = {
        "P_OVERRIDE_ACTIVE_CONFIG": "remote",
        "XRT_NO_STDIN": "1",
        "XRT_COMPOSITOR_NULL": str(int(not window)),
        "XRT_COMPOSITOR_FORCE_XCB": "1",
        "XRT_COMPOSITOR_SCALE_PERCENTAGE": "50",
        "XRT_COMPOSITOR_DEFAULT_FRAMERATE": "10",
    }
    door = Path(os.environ["XDG_RUNTIME_DIR"], "monado_comp_ipc")
    for left_by_a_kill in (door, door.with_name("monado.pid")):
        left_by_a_kill.unlink(missing_ok=True)
    # As root it would take a real-time priority, and starve everything else.
    command = ("setpriv", "--bounding-set=-sys_nice", "monado-service")
    with ExitStack() as stack:
        output = stack.enter_context(log.open("w"))
        service = stack.enter_context(
            process(*command, env=os.environ | settings, stdout=output, stderr=output)
        )

        def connected():
            assert service.poll() is None, log.read_text()
            try:
                return door.exists() and socket.create_connection(_REMOTE)
            except ConnectionRefusedError:
                return None

        yield Monado(service, stack.enter_context(wait_for(connected)))
