"""The few OpenGL calls that a headset needs and Panda3D does not offer."""

import os
import sys

if sys.platform == "linux":  # under Wayland PyOpenGL would choose EGL, but Panda3D draws with GLX
    os.environ.setdefault("PYOPENGL_PLATFORM", "glx")

from OpenGL import GL
from OpenGL.error import Error as OpenGLError

__all__ = ["SRGB", "OpenGLError", "copy_texture", "flush", "forget_errors"]

SRGB = int(GL.GL_SRGB8_ALPHA8)
_KINDS_OF_ERROR = 8


def forget_errors() -> None:
    """Runtimes leave some behind, for which PyOpenGL and Panda3D would blame their next call."""
    for _ in range(_KINDS_OF_ERROR):
        if not GL.glGetError():
            return


def flush() -> None:
    forget_errors()
    GL.glFlush()


def copy_texture(source: int, target: int, size: tuple[int, int]) -> None:
    """Byte for byte, so what the shaders encoded to sRGB is not encoded again."""
    forget_errors()
    corner = (GL.GL_TEXTURE_2D, 0, 0, 0, 0)
    GL.glCopyImageSubData(source, *corner, target, *corner, *size, 1)
