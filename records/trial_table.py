"""trials.tsv: a row for each attempt at a trial. docs/research/files.md explains the columns."""

from foundation.events import Result
from foundation.tables import tsv_line

NAME = "trials.tsv"
COLUMNS = (
    "trial", "block", "condition", "onset", "score", "valid", "reason", "attempt", "origin",
    "measure", "rule", "effort", "two_points_from", "three_points_from", "healthy_uv",
    "affected_uv", "signal", "emg_effort", "eeg_effort", "decoder", "compensation", "moved",
    "started", "idle_effort",
)  # fmt: skip


def header() -> bytes:
    return tsv_line(COLUMNS)


def row(result: Result) -> bytes:
    return tsv_line(getattr(result, column) for column in COLUMNS)
