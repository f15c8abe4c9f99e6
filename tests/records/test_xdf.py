import numpy as np
import pytest
import pyxdf
from hypothesis import given
from hypothesis import strategies as st

from foundation.errors import UserError
from foundation.events import Event, Note
from foundation.signals import Channel, Chunk, Stream
from records.recorder import Recorder, create_files
from records.xdf.decoding import read_in_order
from tests.support.events import opening

STREAMS = (
    Stream("脑电 <&>", "EEG", 250, (Channel("C3", "EEG", "µV"), Channel("C4", "EEG", "µV"))),
    Stream("counts", "EMG", 1000, (Channel("x"),), "int16"),
)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("xdf"), np.random.default_rng(0)
    items = [Event(100.0, opening())]
    for second in range(3):
        eeg = random.normal(size=(250, 2)).astype(np.float32)
        items.append(Chunk(0, eeg, 40 + second + np.arange(250) / 250, 60.0))
        emg = random.integers(-9, 9, (1000, 1), dtype=np.int16)
        items.append(Chunk(1, emg, 100 + second + np.arange(1000) / 1000))
        items.append(Event(100.5 + second, Note("好" * 100 * second)))
    create_files(folder, STREAMS, items[0])
    recorder = Recorder(folder)
    for item in items[1:]:
        recorder.write(item)
    recorder.close()
    return folder / "recording.xdf", items


def test_pyxdf_reads_samples_clock_offsets_and_events(stored):
    path, items = stored
    events, eeg, emg = pyxdf.load_xdf(path, dejitter_timestamps=False)[0]
    assert eeg["info"]["name"] == ["脑电 <&>"]
    for index, stream in enumerate((eeg, emg)):
        chunks = [item for item in items if isinstance(item, Chunk) and item.stream == index]
        np.testing.assert_array_equal(stream["time_series"], np.vstack([c.samples for c in chunks]))
        assert stream["time_stamps"][0] == pytest.approx(100)
    assert list(events["time_stamps"]) == [100, 100.5, 101.5, 102.5]
    assert events["footer"]["info"]["sample_count"] == ["4"]


@given(st.floats(0, 1), st.sampled_from([b"", bytes(4096)]))
def test_a_file_cut_anywhere_gives_back_its_beginning(stored, share, padding):
    path, items = stored
    whole = path.read_bytes()
    size = max(4, round(share * len(whole)))
    torn = path.with_name("torn.xdf")
    torn.write_bytes(whole[:size] + padding)
    found = [item for item in read_in_order(torn) if not isinstance(item, Stream)]
    # Zeros can complete a chunk's very last sample, which nothing in XDF can tell.
    for ours, theirs in zip(items, found[:-1] if padding else found, strict=False):
        if isinstance(ours, Event):
            assert ours == theirs
        else:
            np.testing.assert_array_equal(ours.samples, theirs.samples)
            assert ours.clock_offset == theirs.clock_offset
    longest_chunk_and_headers = 11_100 + 1600
    kept = sum(9 * len(c.stamps) + c.samples.nbytes for c in found if isinstance(c, Chunk))
    assert kept >= size - longest_chunk_and_headers - 2500


def test_a_later_format_is_refused(stored, tmp_path):
    later = stored[0].read_bytes().replace(b"<ideomotor_format>1", b"<ideomotor_format>9")
    (tmp_path / "later.xdf").write_bytes(later)
    with pytest.raises(UserError, match="Upgrade"):
        list(read_in_order(tmp_path / "later.xdf"))
