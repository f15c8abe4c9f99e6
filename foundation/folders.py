"""Where Ideomotor keeps its files unless told otherwise."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """Patients and their sessions."""
    return Path(os.environ.get("IDEOMOTOR_DATA") or platformdirs.user_data_dir("ideomotor", False))


def cache_folder() -> Path:
    """Whatever can be made again, such as rendered speech."""
    return Path(
        os.environ.get("IDEOMOTOR_CACHE") or platformdirs.user_cache_dir("ideomotor", False)
    )
