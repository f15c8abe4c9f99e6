"""The file formats, by the end of their names."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from foundation.catalogue import Catalogue, instance_of
from records.readers.csv_files import read_delimited
from records.readers.draft import Draft
from records.readers.gtec_files import read_gtec
from records.readers.mne_files import read_with_mne
from records.readers.xdf_files import read_foreign_xdf


@dataclass(frozen=True)
class FileFormat:
    read: Callable[[Path], Draft]
    companions: tuple[str, ...] = ()  # the endings of what stands beside it under the same name


TEXT = (".csv", ".tsv", ".txt")
_BUILT_IN = {
    ".xdf": FileFormat(read_foreign_xdf),
    **dict.fromkeys((".edf", ".bdf", ".gdf"), FileFormat(read_with_mne)),
    ".vhdr": FileFormat(read_with_mne, (".eeg", ".vmrk", ".dat")),
    ".set": FileFormat(read_with_mne, (".fdt",)),
    **dict.fromkeys((".fif", ".fif.gz", ".cnt"), FileFormat(read_with_mne)),
    ".cdt": FileFormat(read_with_mne, (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo")),
    ".dat": FileFormat(read_with_mne, (".dap", ".rs3", ".cef", ".ceo")),
    **dict.fromkeys((".hdf5", ".h5"), FileFormat(read_gtec)),
    **dict.fromkeys(TEXT, FileFormat(read_delimited)),
}
FORMATS = Catalogue(
    "format", _BUILT_IN, instance_of(FileFormat), names=r"(\.[a-z0-9]+)+", example=".abc"
)


def ending(path: Path) -> str | None:
    name = path.name.casefold()
    return max((end for end in FORMATS if name.endswith(end.casefold())), key=len, default=None)


def read_draft(path: Path, end: str) -> Draft:
    with FORMATS.blaming(end):
        return instance_of(Draft)(FORMATS[end].read(path))


def main_file(path: Path) -> Path:
    """The file to open, if `path` is one of those that go with it."""
    for main, known in FORMATS.usable():
        for other in known.companions:
            if path.name.casefold().endswith(other):
                found = _beside(path, path.name[: -len(other)], main)
                if found:
                    return found
    return path


def companions(path: Path) -> list[Path]:
    end = ending(path) or ""
    stem = path.name[: len(path.name) - len(end)]
    others = next((known.companions for main, known in FORMATS.usable() if main == end), ())
    found = [_beside(path, stem, other) for other in others]
    if end == ".fif":  # a long recording goes on in name-1.fif, name-2.fif
        while part := _beside(path, f"{stem}-{len(found) + 1}", end):
            found.append(part)
    return [file for file in found if file]


def _beside(path: Path, stem: str, end: str) -> Path | None:
    spellings = (path.with_name(stem + end), path.with_name(stem + end.upper()))
    return next((file for file in spellings if file.is_file()), None)
