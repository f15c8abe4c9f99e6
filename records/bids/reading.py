"""A recording of a BIDS data set, with what its side files say."""

import json
from pathlib import Path
from typing import Any, get_args

from foundation.errors import UserError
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


def stored_origin(path: Path) -> Origin:
    origin: Any = stored_details(path).get("origin")
    return origin if origin in get_args(Origin) else "live"
