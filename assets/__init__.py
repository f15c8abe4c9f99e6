"""Shaders, and the code that makes the body, textures, sounds and speech."""

import foundation  # noqa: F401 - first, for the C++ runtime
