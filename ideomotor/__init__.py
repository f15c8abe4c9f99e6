"""Ideomotor's public Python names. Every other installed package is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import foundation  # noqa: F401 - first, for the C++ runtime

if TYPE_CHECKING:
    from analysis.classifiers.storage import load_decoder, save_decoder
    from analysis.kernels.entropy import disalignment, permutation_entropy, sample_entropy
    from analysis.kernels.memd import memd, memd_batch
    from foundation.errors import UserError
    from ideomotor.api import make_decoder, read_recording, rescore

__all__ = [
    "UserError",
    "disalignment",
    "load_decoder",
    "make_decoder",
    "memd",
    "memd_batch",
    "permutation_entropy",
    "read_recording",
    "rescore",
    "sample_entropy",
    "save_decoder",
]
_OUTSIDE_API = {
    "UserError": "foundation.errors",
    "disalignment": "analysis.kernels.entropy",
    "load_decoder": "analysis.classifiers.storage",
    "memd": "analysis.kernels.memd",
    "memd_batch": "analysis.kernels.memd",
    "permutation_entropy": "analysis.kernels.entropy",
    "sample_entropy": "analysis.kernels.entropy",
    "save_decoder": "analysis.classifiers.storage",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts at once.
    if name not in __all__:
        raise AttributeError(f"module 'ideomotor' has no attribute '{name}'")
    return getattr(import_module(_OUTSIDE_API.get(name, "ideomotor.api")), name)
