"""Finished parts of an analysis, kept on disk so that a stopped run resumes."""

import contextlib
import hashlib
import io
import json
import zipfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foundation.folders import make_private
from foundation.text_files import write_atomically
from records.sessions import versions

Arrays = dict[str, NDArray[Any]]
Result = tuple[dict[str, Any], Arrays]  # what JSON can hold, and arrays
_FACTS = "facts"
_PACKAGES = ("analysis", "bci", "foundation", "records")


@dataclass(frozen=True)
class Part:
    path: Path
    facts: dict[str, Any]

    def array(self, name: str) -> NDArray[Any] | None:
        """Read only when asked for, so that a study's size costs no memory."""
        with np.load(self.path, allow_pickle=False) as stored:
            return stored[name] if name in stored.files else None


class PartStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._used: set[Path] = set()

    def find(self, key: Any) -> Part | None:
        path = self._path(key)
        try:
            with np.load(path, allow_pickle=False) as stored:
                facts = json.loads(stored[_FACTS].tobytes())
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
        # What kept a file from being read may have been mended since.
        return None if facts.get("left_out") else Part(path, facts)

    def keep(self, key: Any, result: Result) -> Part:
        facts, path, file = json.dumps(result[0]), self._path(key), io.BytesIO()
        arrays: dict[str, Any] = {_FACTS: np.frombuffer(facts.encode(), np.uint8), **result[1]}
        np.savez(file, allow_pickle=False, **arrays)
        make_private(self.folder)
        write_atomically(path, file.getvalue())
        return Part(path, json.loads(facts))

    def forget_unused(self) -> None:
        self._forget(set(self.folder.glob("*.npz")) - self._used)

    def forget_used(self) -> None:
        self._forget(self._used)

    def _forget(self, paths: set[Path]) -> None:
        with contextlib.suppress(OSError):
            for path in paths:
                path.unlink(missing_ok=True)
            self.folder.rmdir()  # only if nothing is left in it

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(json.dumps([key, _code_digest()], default=str).encode())
        path = self.folder / f"{digest.hexdigest()[:32]}.npz"
        self._used.add(path)
        return path


@cache
def _code_digest() -> str:
    """A part that other code made is never used, even under the same version number."""
    root, digest = Path(__file__).parents[2], hashlib.sha256(json.dumps(versions()).encode())
    for path in sorted(path for name in _PACKAGES for path in (root / name).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
