"""The functions behind the public names."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from bci import rescoring
from records.readers.load import load_recording
from records.sessions import open_session
from records.to_mne import to_raw


def read_recording(
    path: str | PathLike[str],
    *,
    unit: str | None = None,
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
) -> Any:
    """A recording, or a session's folder, as an `mne.io.Raw` in volts with events as annotations.

    Scalp channels get their 10-10 names and positions, and a session's bipolar EMG is derived as
    its rig said. `unit` ("V", "mV" or "uV"), `sfreq` (Hz) and `channels` (names, in the file's
    order) fill in what the file does not say. `info["description"]` tells what was decided.
    """
    return to_raw(load_recording(Path(path), unit=unit, sfreq=sfreq, channels=channels))[0]


def make_decoder(
    name: str, sfreq: float, *, seed: int = 0, published: bool = False, **options: Any
) -> Any:
    """A scikit-learn classifier of unfiltered EEG, (trials, channels, times), at `sfreq` Hz.

    Live decoders: "default", "csp-lda", "fbcsp-svm", "tangent-space". Networks: "mecn", "eegnet",
    "deepconvnet", "cnn-1d", "cnn-2d", "bilstm", "cnn-lstm". Others: "memd-csp", "fbcsp", "svm",
    "elastic-net". `published` starts from the paper's settings; `get_params` lists the `options`.
    """
    from analysis.classifiers.catalogue import make_classifier  # scikit-learn is slow to import

    return make_classifier(name, sfreq, seed=seed, published=published, **options)


def rescore(path: str | PathLike[str]) -> list[dict[str, Any]]:
    """Score a session again from its raw samples: a dict for each row of its trials.tsv."""
    return [result.stored() for result in rescoring.rescore(open_session(Path(path)).recording)]
