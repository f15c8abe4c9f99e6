"""Each built-in rig against an outlet that presents itself as that device's program does."""

import re
from contextlib import ExitStack
from functools import partial

import pytest

from bci.samples.cadence import BURSTS
from devices.rig import load_rig
from foundation.errors import UserError
from ideomotor.readiness.monitor import Monitor
from ideomotor.readiness.streams import look_for_streams, rig_text
from protocols.loading import load_protocol
from tests.support.outlets import Amplifier, markers
from tests.support.sessions import PATIENT, wait_for, write

BASKETBALL = load_protocol("basketball").signals
HIAMP = [*BASKETBALL.eeg, *BASKETBALL.emg_channels]
USBAMP = list(load_protocol("football").signals.eeg)
EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
UNICORN = ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"]
CYTON = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]


def counter_in(column):
    def shape(samples, numbers):
        samples[:, column] = numbers

    return shape


def emotiv():
    def shape(samples, numbers):
        samples[:, 3:17] += 4200
        samples[:, :3] = numbers[:, None] * (1 / 128, 1, 0) + (1.8e9, 0, 0)
        samples[:, 17:] = 0

    labels = ["Timestamp", "Counter", "Interpolate", *EPOC, "HardwareMarker", "Markers"]
    return Amplifier(
        "EmotivDataStream-EEG", labels, rate=128, unit="", dtype="double64", shape=shape
    )


def unicorn():
    return Amplifier("UN-2021.05.36", 17, kind="Data", shape=counter_in(15), burst=0.5)


def openbci(stack, names=("obci_eeg1", "obci_eeg2", "obci_eeg3")):
    def shape(samples, _):
        samples += 30_000
        samples[:, 2] = -187_500

    for name, count in ((names[0], 125), (names[2], 3)):  # a spectrum, an accelerometer
        stack.enter_context(Amplifier(name, count, source_id="openbcigui", true_rate=5))
    return Amplifier(names[1], 8, source_id="openbcigui", shape=shape)


def hiamp(_):
    return Amplifier("g.HIamp", [*HIAMP, "Trigger"], rate=1200)


def older_gtec(stack):
    stack.callback(lambda _: None, markers("g.USBamp-1", "EEG"))
    return Amplifier("g.USBamp-1", HIAMP, rate=256, unit="microvolts")


DEVICES = {
    "g.HIamp": ("g-hiamp", hiamp, HIAMP, {}),
    "older g.tec": ("g-hiamp", older_gtec, HIAMP, {}),
    "g.USBamp": (
        "g-usbamp",
        lambda _: Amplifier("g.USBamp", [*USBAMP, "Digital IOs"], rate=1200, shape=counter_in(15)),
        USBAMP,
        {"CP4": "a counter"},
    ),
    "EPOC+": ("emotiv-epoc", lambda _: emotiv(), EPOC, {}),
    "Unicorn": ("unicorn", lambda _: unicorn(), UNICORN, {}),
    "OpenBCI": ("openbci", openbci, CYTON, {"C3": "at the amplifier's limit"}),
    "newer OpenBCI": (
        "openbci", partial(openbci, names=[f"obci_stream_{n}" for n in range(3)]), CYTON,
        {"C3": "at the amplifier's limit"},
    ),
    "generic": ("lsl", lambda _: Amplifier("any", ["C3", "FCR_L"]), ["C3", "FCR_L"], {}),
}  # fmt: skip


@pytest.mark.parametrize("device", DEVICES)
def test_the_rig_finds_its_device_and_reads_microvolts_from_the_right_columns(device):
    rig, outlet, names, faults = DEVICES[device]
    with ExitStack() as stack:
        stack.enter_context(outlet(stack))
        monitor = stack.enter_context(Monitor(load_rig(rig)))
        qualities, bursts = wait_for(monitor.qualities), device == "Unicorn"
        assert (wait_for(monitor.remarks) if bursts else monitor.remarks()) == [BURSTS] * bursts
    assert ([quality.name for quality in qualities], monitor.origin) == (names, "live")
    found = {q.name: q.finding.split(",")[0] for q in qualities if q.grade != "good"}
    assert found.keys() == faults.keys() and all(faults[n] in found[n] for n in faults)
    # White noise of 10 µV, of which the band holds a share.
    assert all(1e-6 < quality.level < 12e-6 for quality in qualities if not quality.dead)


def test_a_protocol_that_a_device_cannot_run_is_refused_with_what_would_work(cli, tmp_path):
    def refusal(protocol, rig):
        options = ("--rig", rig, "--display", "none", "--set", "feedback.vibration=no")
        return cli("run", protocol, *PATIENT, *options, expect=2).err

    with emotiv():
        said = refusal("football", "emotiv-epoc")
    assert "lacks FC3" in said and "motor cortex" in said
    assert "as they are: trunk-bending" in said
    assert re.search(r"would run with --set .*AF3.*: .*early-stroke-1", said)
    with unicorn():
        change = re.search(r'would run with --set "(.*?)"', refusal("football", "unicorn"))[1]
        with Monitor(load_rig("unicorn")) as monitor:
            assert monitor.misfit(load_protocol("football", [change])) is None
            assert "FPL_L" in monitor.misfit(load_protocol("basketball")).problem
    assert not (tmp_path / "data").exists()


def test_a_stream_without_metadata_becomes_a_rig_that_opens_it(tmp_path):
    with Amplifier("Neuroscan: #1", 5, rate=1000), unicorn():
        bare, known = look_for_streams()
        assert (bare.rigs, known.rigs) == (("lsl",), ("unicorn",))
        assert "PO7" in rig_text(known, title="Known")
        names = ["C3", "", "E1", "E2"]
        for lacking, complaint in (
            ({"unit": "uV"}, "does not name"),
            ({"channels": names}, "no unit"),
            ({"channels": ["E1"], "unit": "uV"}, "No channel has the name"),
            ({"channels": names, "unit": "uV", "emg": {"FCR_L": ("E9", None)}}, "E9"),
        ):
            with pytest.raises(UserError, match=complaint):
                rig_text(bare, title="x", **lacking)
        title, emg = "off: 病房 #3", {"FCR_L": ("E1", "E2")}
        text = rig_text(bare, title=title, channels=names, unit="uV", emg=emg, mains="60 Hz")
        rig = load_rig(write(tmp_path / "ward.yaml", text))
        with Monitor(rig) as monitor:
            assert [q.words for q in wait_for(monitor.qualities)] == ["C3: good", "FCR_L: good"]
            traces = monitor.traces(points=100)["emg"]
    assert rig.title == title
    assert traces.microvolts.shape == (1, len(traces.times)) and 50 < len(traces.times) <= 100
    assert traces.times[0] < -1.5 and traces.times[-1] < 0.01 and traces.microvolts.max() > 15
