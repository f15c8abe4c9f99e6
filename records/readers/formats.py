"""The file formats, by the end of their names."""

from collections.abc import Callable
from pathlib import Path

from records.readers.csv_files import read_delimited
from records.readers.draft import Draft
from records.readers.gtec_files import read_gtec
from records.readers.mne_files import read_with_mne
from records.readers.xdf_files import read_foreign_xdf

TEXT = (".csv", ".tsv", ".txt")
READERS: dict[str, Callable[[Path], Draft]] = {
    ".xdf": read_foreign_xdf,
    **dict.fromkeys(
        (".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".fif.gz", ".cnt", ".cdt", ".dat"),
        read_with_mne,
    ),
    **dict.fromkeys((".hdf5", ".h5"), read_gtec),
    **dict.fromkeys(TEXT, read_delimited),
}
# What stands beside a main file under the same name.
_COMPANIONS = {
    ".vhdr": (".eeg", ".vmrk", ".dat"),
    ".set": (".fdt",),
    ".cdt": (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"),
    ".dat": (".dap", ".rs3", ".cef", ".ceo"),
}


def ending(path: Path) -> str | None:
    return next((end for end in READERS if path.name.casefold().endswith(end)), None)


def main_file(path: Path) -> Path:
    """The file to open, if `path` is one of those that go with it."""
    for main, others in _COMPANIONS.items():
        for other in others:
            if path.name.casefold().endswith(other):
                found = _beside(path, path.name[: -len(other)], main)
                if found:
                    return found
    return path


def companions(path: Path) -> list[Path]:
    end = ending(path) or ""
    stem = path.name[: len(path.name) - len(end)]
    found = [_beside(path, stem, other) for other in _COMPANIONS.get(end, ())]
    if end == ".fif":  # a long recording goes on in name-1.fif, name-2.fif
        while part := _beside(path, f"{stem}-{len(found) + 1}", end):
            found.append(part)
    return [file for file in found if file]


def _beside(path: Path, stem: str, end: str) -> Path | None:
    spellings = (path.with_name(stem + end), path.with_name(stem + end.upper()))
    return next((file for file in spellings if file.is_file()), None)
