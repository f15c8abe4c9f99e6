import os
import select
import socket
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, closing

import numpy as np
import pytest

from devices.amplifiers.lsl_source import LslSource
from devices.rig import StreamSpec
from foundation.clock import RealClock
from foundation.errors import UserError
from foundation.lsl import Network, load_lsl
from foundation.montage import match_channels
from ideomotor.readiness.streams import network_of
from tests.support.sessions import wait_for, write


@pytest.fixture
def name():
    return f"test-{uuid.uuid4().hex}"


def bare_outlet(name):
    lsl = load_lsl()
    return lsl.StreamOutlet(lsl.StreamInfo(name, "Test", 2, 1000, "float32", uuid.uuid4().hex))


@pytest.fixture
def connect():
    with ExitStack() as stack:

        def open_source(name, timeout=2.0, **spec):
            specs = {"amplifier": StreamSpec(name=name, **spec)}
            return stack.enter_context(closing(LslSource(specs, RealClock(), timeout=timeout)))

        yield open_source


def test_no_stream_and_two_streams_are_errors(connect, name):
    with pytest.raises(UserError, match="No LSL stream has name"):
        connect(name, timeout=0)
    outlets = [bare_outlet(name), bare_outlet(name)]
    with pytest.raises(UserError, match=f"{len(outlets)} LSL streams fit"):
        connect(name)


@pytest.mark.parametrize(("channels", "rate"), [(2000, 250), (2, 50_001)])
def test_a_stream_beyond_the_limits_is_refused(connect, name, channels, rate):
    lsl = load_lsl()
    outlet = lsl.StreamOutlet(lsl.StreamInfo(name, "Test", channels, rate, "int8", name), 0, 1)
    with pytest.raises(UserError, match="The limits are"):
        connect(name)
    assert not outlet.have_consumers()


def test_what_a_stream_does_not_say_is_asked_for(connect, name):
    outlet = bare_outlet(name)
    with pytest.raises(UserError, match="does not name its 2 channels"):
        connect(name)
    with pytest.raises(UserError, match=r"lists 3 channels .* sends 2"):
        connect(name, channels="C3 Cz C4")
    source = connect(name, channels="C3 C4")
    with pytest.raises(UserError, match="has no unit"):
        match_channels(source.streams)
    with pytest.raises(UserError, match="sends no samples"):
        source.start()
    assert outlet.have_consumers()


def test_a_backlog_on_a_foreign_clock_is_drained_whole(connect, name):
    outlet, clock = bare_outlet(name), RealClock()
    source = connect(name, channels="C3 C4", unit="uV")
    with pytest.raises(UserError, match="sends no samples"):
        source.start()
    counter = np.arange(10_000, dtype=np.float32).reshape(-1, 2)
    outlet.push_chunk(counter, (time.time() + np.arange(5000) / 1e6).tolist())
    time.sleep(1)
    chunks = source.read(clock.now())
    np.testing.assert_array_equal(np.vstack([chunk.samples for chunk in chunks]), counter)
    assert chunks[0].stamps[0] + chunks[0].clock_offset == pytest.approx(clock.now(), abs=2)


@pytest.mark.parametrize("jump", [3.0, -2.0])
def test_a_clock_that_jumps_is_brought_back_and_reported(connect, name, jump):
    def age_after(skew):
        outlet.push_sample([0, 0], clock.now() + skew)
        (*_, chunk) = wait_for(lambda: source.read(clock.now()))
        return clock.now() - chunk.stamps[-1] - chunk.clock_offset

    outlet, clock = bare_outlet(name), RealClock()
    source = connect(name, channels="C3 C4", unit="uV")
    with pytest.raises(UserError, match="sends no samples"):
        source.start()
    assert abs(age_after(0)) < 1
    assert not source.notes
    wait_for(lambda: abs(age_after(jump)) < 0.5, timeout=10)
    assert ("ahead of" if jump > 0 else "behind") in source.notes[0]


LOOK = """
import sys
from devices.rig import load_rig
from foundation.lsl import load_lsl
load_lsl(load_rig("lsl", sys.argv[1:]).lsl_network).resolve_streams(2)
"""


@pytest.mark.parametrize(("settings", "asked"), [((), False), (("peers=127.0.0.9",), True)])
def test_a_peer_is_asked_directly(settings, asked):
    with socket.socket(type=socket.SOCK_DGRAM) as peer:
        peer.bind(("127.0.0.9", 16603))  # the last of LSL's ports, on another loopback address
        subprocess.run([sys.executable, "-c", LOOK, *settings], check=True)
        heard = peer.recv(99) if select.select([peer], [], [], 0)[0] else b""
    assert heard.startswith(b"LSL:shortinfo") == asked


def test_on_the_labs_network_its_own_file_is_read(tmp_path):
    own = write(tmp_path / "lsl_api.cfg", Network(peers=("127.0.0.10",)).config)  # no multicast
    with socket.socket(type=socket.SOCK_DGRAM) as peer:
        peer.bind(("127.0.0.10", 16603))
        env = os.environ | {"LSLAPICFG": str(own)}
        # Were the file skipped, this ends the process before it can multicast.
        guard = "import pylsl, sys; pylsl.set_config_content = sys.exit"
        subprocess.run([sys.executable, "-c", guard + LOOK, "network=lab"], check=True, env=env)
        peer.settimeout(1)
        assert peer.recv(99).startswith(b"LSL:shortinfo")


@pytest.mark.parametrize("peer", ["a}", "pc:16571", "[lab]", "{a}"])
def test_a_peer_is_a_name_and_no_other_setting(peer):
    with pytest.raises(UserError, match="no computer's name"):
        network_of("this machine", peer)
    assert network_of("lab", "eeg-pc, 127.0.0.9") == (True, ("eeg-pc", "127.0.0.9"))
