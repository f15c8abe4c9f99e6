import errno
import os
from pathlib import Path

import numpy as np
import pytest

from foundation.tables import tsv_line
from foundation.text_files import write_atomically


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(tmp_path / "a", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_atomically(tmp_path / "a", "new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_a_file_that_windows_holds_for_a_moment_is_still_replaced(tmp_path, monkeypatch):
    refusals = [PermissionError(), PermissionError()]

    def held(source, target, replace=Path.replace):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    write_atomically(tmp_path / "a", "左手\n")
    assert (tmp_path / "a").read_bytes() == "左手\n".encode()


def test_numpys_values_and_long_numbers_are_written_as_they_are():
    values = [np.float32("nan"), np.True_, np.int64(2**31), "O  1"]
    assert tsv_line(values) == b"n/a\ttrue\t2147483648\tO  1\n"
