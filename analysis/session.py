"""From a stored session to its report, results and tables."""

import hashlib
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from analysis.band_power import BANDS
from analysis.findings import Findings, examine
from analysis.report.page import render_page
from analysis.signal_quality import ChannelQuality
from analysis.summary import cautions, summary
from foundation.errors import UserError
from foundation.tables import write_tsv
from foundation.text_files import write_atomically, write_json
from records import trial_table
from records.sessions import Session, versions

FORMAT = 1
_COLUMNS = {
    "scores": trial_table.COLUMNS,
    "thresholds": (
        "after_trial", "signal", "two_points_from", "three_points_from", "reason", "origin",
    ),
    "strength": ("role", "side", "rest_uv", "fist_uv", "origin"),
    "band_power": (
        "condition", "band", "channel", "power_uv2", "baseline_uv2", "change_percent", "epochs",
        "rejected_epochs", "baseline_epochs", "origin",
    ),
    "signal_quality": (*(field.name for field in fields(ChannelQuality)), "origin"),
}  # fmt: skip


def analyse_session(session: Session, out: Path | None = None) -> tuple[Path, list[str]]:
    """Returns the report's path, and its opening sentences."""
    findings = examine(session)
    sentences = cautions(findings) + summary(findings)
    tables = _tables(findings)
    with session.recording.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    results = {
        "format": FORMAT,
        "session": session.folder.name,
        "status": findings.status,
        "origin": findings.setup.origin,
        "summary": sentences,
        "recorded_seconds": findings.seconds,
        "rescored_alike": findings.rescored_alike,
        "streams": [asdict(stream) for stream in findings.streams],
        "headset_frames": findings.frames,
        "decoders": findings.decoders,
        **tables,
        "recording_sha256": digest,
        "versions": versions(),
    }
    out = (out or session.folder).absolute()
    page = render_page(findings)
    try:
        out.mkdir(parents=True, exist_ok=True)
        for name, rows in tables.items():
            write_tsv(out / f"{name}.tsv", _COLUMNS[name], rows)
        write_json(out / "results.json", results)
        write_atomically(out / "report.html", page)
    except OSError as error:
        raise UserError(f"Cannot write to {out}: {error.strerror}. Choose --out.") from None
    return out / "report.html", sentences


def _tables(findings: Findings) -> dict[str, list[dict[str, Any]]]:
    power = []
    for found in (found for found in findings.power if found.power):
        for band in BANDS:
            change = found.change(band)
            power += [
                {
                    "condition": found.condition,
                    "band": band,
                    "channel": channel,
                    "power_uv2": 1e12 * found.power[band][at],
                    "baseline_uv2": 1e12 * found.baseline[band][at] if found.baseline else None,
                    "change_percent": None if change is None else change[at],
                    "epochs": found.epochs,
                    "rejected_epochs": found.rejected,
                    "baseline_epochs": found.baseline_epochs,
                }
                for at, channel in enumerate(found.channels)
            ]
    tables = {
        "scores": findings.scored,
        "thresholds": findings.logged("thresholds"),
        "strength": findings.strength,
        "band_power": power,
        "signal_quality": [asdict(quality) for quality in findings.channels],
    }
    origin = {"origin": findings.setup.origin}
    return {name: [row | origin for row in rows] for name, rows in tables.items()}
