"""A fitted classifier as one file: a NumPy archive of its arrays and a JSON header. No pickle."""

import io
import json
import zipfile
import zlib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from analysis.classifiers.adapted import Adapted
from analysis.classifiers.catalogue import CLASSIFIERS, make_classifier
from analysis.classifiers.estimator import Arrays
from bci.decoders.estimator import Decoder, plain
from bci.decoders.model import model_from_json
from foundation.errors import UserError, explaining, from_a_later_release
from foundation.text_files import write_atomically

FORMAT = 1
_HEADER = "header.json"
# What zipfile, json, numpy and torch raise on a file that is not as it was written.
_DAMAGE = (
    ArithmeticError, AttributeError, EOFError, LookupError, OSError, RuntimeError, TypeError,
    UserError, ValueError, zipfile.BadZipFile, zlib.error,
)  # fmt: skip


def save_decoder(
    decoder: Any, path: str | PathLike[str], *, ch_names: Sequence[str] | None = None
) -> None:
    """Write a fitted decoder. `ch_names` are its channels in order, for whoever loads it."""
    if Path(path).is_dir():
        raise UserError(f"{path} is a folder. Name a file in it, such as decoder.npz.")
    header = {"format": FORMAT, "name": _name_of(decoder)}
    try:
        check_is_fitted(decoder)
    except NotFittedError:
        raise UserError("The decoder is not fitted. Call `fit` before saving it.") from None
    live = isinstance(decoder, Decoder)
    header |= {
        "options": {option: plain(value) for option, value in decoder.get_params().items()},
        "classes": plain(decoder.classes_),
        "ch_names": _checked_names(ch_names, _n_channels(decoder)),
    }
    if live:
        header["models"] = [model.to_json() for model in decoder.models_]
    else:
        header |= {"n_channels": decoder.n_channels_, "n_times": decoder.n_times_}
    try:
        text = json.dumps(header, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise UserError(
            f"Only numbers and text can be saved as labels and options ({error}). Convert them "
            "and fit again."
        ) from None
    content = io.BytesIO()
    np.savez(content, allow_pickle=False, **({} if live else decoder.arrays_))
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr(zipfile.ZipInfo(_HEADER), text)
    with explaining(f"Cannot write {path}"):
        write_atomically(Path(path), content.getvalue())


def load_decoder(
    path: str | PathLike[str], *, sfreq: float | None = None, ch_names: Sequence[str] | None = None
) -> Any:
    """The fitted decoder, whose `ch_names_` are the names that were saved with it, or None.

    Give a new recording's `sfreq` and `ch_names`, and the result takes that recording's epochs: it
    picks its channels by name and resamples them. What was saved is then its `decoder`.
    """
    decoder = _read(path)
    if sfreq is None and ch_names is None:
        return decoder
    return Adapted(decoder, decoder.sfreq if sfreq is None else sfreq, ch_names)


def _read(path: str | PathLike[str]) -> Any:
    with explaining(f"Cannot read {path}"):
        content = Path(path).read_bytes()
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            header = json.loads(archive.read(_HEADER))
            if header["format"] <= FORMAT:
                return _restored(header, _arrays(archive))
    except _DAMAGE as error:
        raise UserError(
            f"{path} is damaged, or is not a saved decoder ({type(error).__name__}: {error}). "
            "Restore it from a copy, or fit and save the decoder again."
        ) from error
    raise from_a_later_release(path, header["format"], FORMAT)


def _name_of(decoder: Any) -> str:
    if isinstance(decoder, Adapted):
        raise UserError("This decoder was loaded for one recording. Save its `decoder` instead.")
    kind = type(decoder)
    for name, entry in CLASSIFIERS.items():
        if (entry.module, entry.class_name) == (kind.__module__, kind.__name__):
            return name
    raise UserError(f"Only a decoder from `make_decoder` can be saved, found a {kind.__name__}.")


def _n_channels(decoder: Any) -> int:
    return decoder.models_[0].n_channels if isinstance(decoder, Decoder) else decoder.n_channels_


def _checked_names(ch_names: Sequence[str] | None, n_channels: int) -> list[str] | None:
    if ch_names is None:
        return None
    names = [ch_names] if isinstance(ch_names, str) else [str(name) for name in ch_names]
    if not len(names) == len(set(names)) == n_channels:
        raise UserError(
            f"`ch_names` must name each of the decoder's {n_channels} channels once, found {names}."
        )
    return names


def _arrays(archive: zipfile.ZipFile) -> Arrays:
    # Each is read whole first, so that its checksum is tested before numpy parses it.
    return {
        name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
        for name in archive.namelist()
        if name != _HEADER
    }


def _restored(header: dict[str, Any], arrays: Arrays) -> Any:
    if header["format"] != FORMAT:
        raise ValueError("its format is unknown")
    options = {option: plain(value) for option, value in header["options"].items()}
    decoder = make_classifier(header["name"], **options)
    decoder.classes_ = np.array(header["classes"])
    if isinstance(decoder, Decoder):
        decoder.models_ = [model_from_json(model) for model in header["models"]]
    else:
        decoder.arrays_ = arrays
        decoder.n_channels_, decoder.n_times_ = header["n_channels"], header["n_times"]
    decoder.ch_names_ = _checked_names(header["ch_names"], _n_channels(decoder))
    _try_out(decoder)
    return decoder


def _try_out(decoder: Any) -> None:
    """Parts that do not fit each other must fail on loading, not on a patient's recording."""
    modes = (decoder.n_modes,) if decoder.uses_modes else ()
    n_times = getattr(decoder, "n_times_", round(decoder.sfreq))
    noise = np.random.default_rng(0).normal(0, 1e-5, (1, *modes, _n_channels(decoder), n_times))
    with np.errstate(all="raise", under="ignore"):
        decisions = decoder.decision_function(noise)
    n_classes = len(decoder.classes_)
    if decisions.shape != ((1,) if n_classes == 2 else (1, n_classes)):
        raise ValueError("its outputs and its classes differ in number")
    if not np.isfinite(decisions).all():
        raise ValueError("a number is not finite")
