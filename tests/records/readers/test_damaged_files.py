"""What fuzzing found. A damaged file opens as far as it can, or is refused; it never crashes."""

import struct

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from foundation.events import End, Event
from foundation.montage import match_channels, montage_to_json
from foundation.signals import Channel, Chunk, Stream
from ideomotor import UserError, read_recording
from records.recorder import RECORDING, create_files
from records.xdf import encoding
from tests.support import foreign_files as files
from tests.support.events import opening, phase_cue
from tests.support.foreign_files import MICROVOLTS, NAMES, RATE, TIMES, events_in

TASK = "RawData/AcquisitionTaskDescription"


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    """The bytes of one of our own recordings."""
    folder = tmp_path_factory.mktemp("session")
    stream = Stream("amp", "EEG", RATE, tuple(Channel(name, "EEG", "uV") for name in NAMES))
    setup = opening(montage=montage_to_json(match_channels([stream])))
    create_files(folder, [stream], Event(0.0, setup))
    parts = [
        encoding.samples(Chunk(0, MICROVOLTS[:50].astype("float32"), TIMES[:50])),
        encoding.event(Event(0.125, phase_cue(condition="left", phase="go", duration=1))),
        encoding.samples(Chunk(0, MICROVOLTS[50:100].astype("float32"), TIMES[50:100])),
        encoding.event(Event(0.4, End("completed", ""))),
    ]
    return (folder / RECORDING).read_bytes() + b"".join(parts)


def saved(folder, content):
    (folder / "a.xdf").write_bytes(content)
    return folder / "a.xdf"


@pytest.mark.parametrize(
    ("whole", "damaged"),
    [
        (b'"condition"', b'"condihion"'),
        (b'"duration": 1', b'"duration":[]'),
        (b'"terms"', b'"7erms"'),
        (b'"stream": 0', b'"stream": 7'),
        (b"[[2, ", b"[[9, "),
        (b'"sfreq": 250', b'"sfreq":   0'),
        (b"<nominal_srate>250.0", b"<nominal_srate>nan  "),
    ],
)
def test_a_session_with_a_damaged_description_is_refused(session, tmp_path, whole, damaged):
    assert whole in session
    with pytest.raises(UserError, match="is damaged"):
        read_recording(saved(tmp_path, session.replace(whole, damaged)))


def test_a_session_that_is_read_only_up_to_its_damage_says_so(session, tmp_path):
    assert read_recording(saved(tmp_path, session)).info["description"] is None
    raw = read_recording(saved(tmp_path, session.replace(b'{"event": "phase', b'?"event": "phase')))
    assert raw.n_times == 50
    assert "damaged there" in raw.info["description"]


@pytest.mark.parametrize("time", [1e300, -1e300, np.nan])
def test_an_event_at_no_time_is_dropped(session, tmp_path, time):
    damaged = session.replace(struct.pack("<d", 0.125), struct.pack("<d", time))
    assert events_in(read_recording(saved(tmp_path, damaged))) == []


@given(st.data())
def test_a_session_with_any_byte_changed_opens_or_is_refused(session, tmp_path_factory, data):
    damaged = bytearray(session)
    damaged[data.draw(st.integers(0, 2000))] = data.draw(st.sampled_from(b'\0\xff07-"x'))
    try:
        raw = read_recording(saved(tmp_path_factory.getbasetemp(), damaged))
    except UserError as error:
        assert str(error).endswith(".")
    else:
        assert np.isfinite(raw.get_data()).all()


def test_damage_that_pyxdf_skips_is_told(tmp_path, capsys):
    path = files.write_xdf(tmp_path / "a.xdf")
    footer = encoding.stream_footer(2, 0, 1, 1).replace(b"</info>", b"</oops>")
    path.write_bytes(path.read_bytes() + footer)
    assert "damaged" in read_recording(path).info["description"]
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    "changes",
    [
        {"AsynchronData/Time": [[np.nan], [1]]},
        {"AsynchronData/Time": [[1e300], [1]]},
        {"AsynchronData/Value": [1, 1, 1]},
        {"RawData/Samples": np.zeros((9, 2))},
        {TASK: "<T><SamplingFrequency>250"},
        {TASK: files.gtec_texts()[TASK].replace("250", "nan")},
    ],
)
def test_a_damaged_g_recorder_file_is_refused(tmp_path, changes):
    with pytest.raises(UserError, match="may be damaged"):
        read_recording(files.write_gtec(tmp_path / "a.h5", changes))


def test_a_size_or_rate_beyond_the_limits_is_refused_before_any_sample_is_read(tmp_path):
    fast = files.write_gtec(
        tmp_path / "a.h5", {TASK: files.gtec_texts()[TASK].replace("250", "1e6")}
    )
    huge = files.write_gtec(tmp_path / "b.h5", {"RawData/Samples": None})
    with h5py.File(huge, "a") as file:
        file.create_dataset("RawData/Samples", (10**12, 3), "float32", chunks=(100, 3))
    for path in (fast, huge):
        with pytest.raises(UserError, match="The limits are"):
            read_recording(path)
