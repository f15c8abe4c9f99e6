"""pyopenxr, loaded without the parts that we do not use. Import `xr` from here."""

import os
import sys
from types import ModuleType

from foundation.errors import UserError

__all__ = ["opengl", "xr"]

os.environ.setdefault("XR_LOADER_DEBUG", "none")  # its log would bury our own message

# pyopenxr would load a library for writing API layers in Python. On Windows that one needs the
# debug C++ runtime, which only a PC with Visual Studio has.
_no_layers = ModuleType("xr.api_layer")
vars(_no_layers)["__all__"] = []
sys.modules.setdefault(_no_layers.__name__, _no_layers)

try:
    # isort: split
    import xr

    from game.displays import opengl  # first, since it configures PyOpenGL
except (ImportError, OSError, AttributeError) as error:  # PyOpenGL's ways to miss a library
    raise UserError(
        f"OpenXR does not load ({error}). Update the graphics driver; on Debian or Ubuntu, "
        "install libgl1."
    ) from None
