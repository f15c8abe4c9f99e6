"""Saving a decoder, and loading it for a new recording."""

import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from sklearn.base import clone

from analysis.classifiers.catalogue import CLASSIFIERS
from ideomotor import UserError, load_decoder, save_decoder
from tests.analysis.classifiers.planted import CH_NAMES, SFREQ, fitted, planted, quick


def saved(folder, name):
    path = folder / f"{name} 解码器.npz"
    save_decoder(fitted(name), path, ch_names=CH_NAMES)
    return path


def rewrite(path, *, header=None, **arrays):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["header.json"] = json.dumps(json.loads(members["header.json"]) | (header or {}))
    for name, values in arrays.items():
        np.save(content := io.BytesIO(), values)
        members[f"{name}.npy"] = content.getvalue()
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_a_loaded_decoder_predicts_exactly_the_same(tmp_path, name):
    loaded, epochs = load_decoder(saved(tmp_path, name)), planted(3, seed=1)[0]
    assert np.array_equal(loaded.decision_function(epochs), fitted(name).decision_function(epochs))
    assert loaded.classes_.tolist() == ["left", "right"]
    assert loaded.get_params() == fitted(name).get_params()
    assert loaded.ch_names_ == list(CH_NAMES)


@pytest.mark.parametrize("name", ["default", "cnn-1d", "svm"])
def test_three_classes_and_numpys_numbers_are_saved(tmp_path, name):
    epochs, labels = planted(4, n_classes=3)
    decoder = quick(name, np.float64(SFREQ), seed=np.int64(3)).fit(epochs, 769 + labels)
    save_decoder(decoder, tmp_path / "decoder")
    loaded = load_decoder(tmp_path / "decoder")
    assert np.array_equal(loaded.predict_proba(epochs), decoder.predict_proba(epochs))
    assert loaded.classes_.tolist() == [769, 770, 771]


@pytest.mark.parametrize("name", ["default", "eegnet", "mecn", "svm"])
def test_a_new_recording_may_have_another_rate_and_more_channels_in_another_order(tmp_path, name):
    epochs = planted(10, seconds=1.5, seed=1)[0]
    faster = signal.resample(epochs, 750, axis=-1)
    recording = np.stack([faster[:, 2], np.nan * faster[:, 0], faster[:, 0], faster[:, 1]], axis=1)
    names = ["EEG C4-Ref", "Trigger", "C3..", "CZ"]
    decoder = load_decoder(saved(tmp_path, name), sfreq=500, ch_names=names)
    assert np.array_equal(decoder.predict(recording), fitted(name).predict(epochs))
    assert set(decoder.predict(recording)) == {"left", "right"}
    with pytest.raises(UserError, match="4 channels"):
        decoder.predict(faster)


@pytest.mark.parametrize(
    ("recording", "message"),
    [
        ({"ch_names": ["C3", "C4", "Pz"]}, "Cz, which the recording lacks"),
        ({"ch_names": ["C3", "Cz", "C4", "c3"]}, "C3, which the recording has more than once"),
        ({"sfreq": 100}, "Record at 128 Hz or more"),
        ({"sfreq": "fast"}, "sampling rate"),
    ],
)
def test_a_recording_that_cannot_serve_is_refused(tmp_path, recording, message):
    with pytest.raises(UserError, match=message):
        load_decoder(saved(tmp_path, "fbcsp"), **recording)


def test_a_decoder_for_a_new_recording_is_not_fitted_again(tmp_path):
    with pytest.raises(UserError, match="cannot be fitted"):
        clone(load_decoder(saved(tmp_path, "fbcsp"), sfreq=256)).fit(*planted(4, sfreq=256))


def test_channels_cannot_be_found_by_names_that_were_not_saved(tmp_path):
    save_decoder(fitted("fbcsp"), tmp_path / "decoder")
    with pytest.raises(UserError, match="saved without `ch_names`"):
        load_decoder(tmp_path / "decoder", ch_names=CH_NAMES)


def test_a_refused_save_leaves_the_earlier_file(tmp_path):
    path = saved(tmp_path, "fbcsp")
    before = path.read_bytes()
    for decoder, ch_names, message in [
        (quick("fbcsp"), None, "not fitted"),
        (fitted("fbcsp"), ["C3", "C3", "C4"], "3 channels once"),
        (load_decoder(path, sfreq=256), None, "Save its `decoder`"),
        ("fbcsp", None, "Only a decoder from `make_decoder`"),
    ]:
        with pytest.raises(UserError, match=message):
            save_decoder(decoder, path, ch_names=ch_names)
    assert path.read_bytes() == before
    with pytest.raises(UserError, match="Cannot write"):
        save_decoder(fitted("fbcsp"), tmp_path / "absent" / "decoder")
    with pytest.raises(UserError, match="is a folder"):
        save_decoder(fitted("fbcsp"), tmp_path)
    with pytest.raises(UserError, match="Cannot read"):
        load_decoder(tmp_path / "absent")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"header": {"format": 2}}, "format 2.*Upgrade"),
        ({"header": {"name": "cnn-1d"}}, "damaged"),
        ({"header": {"n_channels": 4, "ch_names": None}}, "damaged"),
        ({"header": {"classes": [1, 2, 3]}}, "damaged"),
        ({"gains": np.full((3, 1), np.nan)}, "damaged"),
        ({"history": np.array([{}], dtype=object)}, "damaged.*allow_pickle"),
    ],
)
def test_a_later_format_a_pickle_and_parts_that_do_not_fit_are_refused(tmp_path, change, message):
    path = saved(tmp_path, "eegnet")
    rewrite(path, **change)
    with pytest.raises(UserError, match=message):
        load_decoder(path)


def test_a_damaged_byte_is_refused_or_changes_nothing(tmp_path):
    path, epochs = saved(tmp_path, "fbcsp"), planted(2, seed=1)[0]
    whole, expected = path.read_bytes(), fitted("fbcsp").decision_function(epochs)

    # The archive's directory, at its end, has no checksum.
    @given(st.integers(0, len(whole) - 1) | st.integers(len(whole) - 500, len(whole) - 1))
    def check(place):
        path.write_bytes(whole[:place])
        with pytest.raises(UserError, match="damaged"):
            load_decoder(path)
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            loaded = load_decoder(path)
        except UserError:
            return
        assert np.array_equal(loaded.decision_function(epochs), expected)

    check()
