"""A recording of a BIDS data set, with what its side files say."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from foundation.errors import UserError
from foundation.events import Event
from foundation.montage import match_channels, montage_to_json
from foundation.recording import Recording
from foundation.signals import Origin
from foundation.text_files import read_text

FORMAT = 1
OUR_KEY = "Ideomotor"  # in a recording's JSON file


def read_bids_raw(path: Path) -> Any:
    import mne_bids  # slow to import

    found = mne_bids.get_bids_path_from_fname(path.absolute(), check=False, verbose="error")
    return mne_bids.read_raw_bids(found, verbose="error")


def stored_details(path: Path) -> dict[str, Any]:
    """What `ideomotor export` noted about a recording; nothing for other people's."""
    file = path.with_suffix(".json")
    if not file.is_file():
        return {}
    try:
        details = json.loads(read_text(file, max_bytes=50_000_000)).get(OUR_KEY, {})
        newer = details.get("format", FORMAT) > FORMAT
    except (ValueError, AttributeError, TypeError, RecursionError):
        raise UserError(f"{file} is damaged JSON. Mend or restore it.") from None
    if newer:
        raise UserError(f"{file} was written by a later release. Upgrade Ideomotor.")
    return dict(details)


def with_stored_details(recording: Recording, path: Path) -> Recording:
    """An exported session gets back its events and montage, to be analysed like the session."""
    recording = replace(recording, origin=stored_origin(path))
    try:
        stored = stored_details(path).get("events", ())
        if not stored:
            return recording
        montage = match_channels(recording.streams)
        stored[0]["data"]["montage"] = montage_to_json(montage)
        events = [Event.from_stored(**event) for event in stored]
    except (TypeError, LookupError):
        raise UserError(f"The events in {path.with_suffix('.json')} are damaged.") from None
    return replace(recording, events=tuple(events), montage=montage)


def stored_origin(path: Path) -> Origin:
    origin: Any = stored_details(path).get("origin")
    return origin if origin in get_args(Origin) else "live"
