"""Ideomotor's public Python names. Every other installed package is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from foundation.errors import UserError
    from ideomotor.api import make_decoder, read_recording, rescore

__all__ = ["UserError", "make_decoder", "read_recording", "rescore"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts at once.
    if name not in __all__:
        raise AttributeError(f"module 'ideomotor' has no attribute '{name}'")
    return getattr(
        import_module("foundation.errors" if name == "UserError" else "ideomotor.api"), name
    )
