"""What OpenXR does differently on Windows and on Linux: sharing OpenGL, and telling the time."""

import ctypes
import sys
import time
from typing import Any

from foundation.errors import UserError
from game.displays.openxr_library import xr

if sys.platform == "win32":
    from OpenGL import WGL

    CLOCK_EXTENSION = "XR_KHR_win32_convert_performance_counter_time"

    def graphics_binding() -> Any:
        """Of the context that is current."""
        return xr.GraphicsBindingOpenGLWin32KHR(WGL.wglGetCurrentDC(), WGL.wglGetCurrentContext())

    def runtime_now(instance: Any) -> int:
        """In nanoseconds."""
        counter = ctypes.c_longlong()
        ctypes.windll.kernel32.QueryPerformanceCounter(ctypes.byref(counter))
        return xr.convert_win32_performance_counter_to_time_khr(instance, counter).value

else:
    from OpenGL import GLX

    CLOCK_EXTENSION = "XR_KHR_convert_timespec_time"

    def graphics_binding() -> Any:
        """Of the context that is current."""
        display, context = GLX.glXGetCurrentDisplay(), GLX.glXGetCurrentContext()
        if not context:
            raise UserError("OpenXR needs a screen. Start Ideomotor from the desktop.")
        number, screen, count, visual = (ctypes.c_int() for _ in range(4))
        GLX.glXQueryContext(display, context, GLX.GLX_FBCONFIG_ID, number)
        GLX.glXQueryContext(display, context, GLX.GLX_SCREEN, screen)
        wanted = (ctypes.c_int * 3)(GLX.GLX_FBCONFIG_ID, number.value, 0)
        config = GLX.glXChooseFBConfig(display, screen.value, wanted, count)[0]
        GLX.glXGetFBConfigAttrib(display, config, GLX.GLX_VISUAL_ID, visual)
        drawable = GLX.glXGetCurrentDrawable()
        return xr.GraphicsBindingOpenGLXlibKHR(display, visual.value, config, drawable, context)

    def runtime_now(instance: Any) -> int:
        """In nanoseconds."""
        now = xr.timespec(*divmod(time.monotonic_ns(), 10**9))
        return xr.convert_timespec_time_to_time_khr(instance, now).value
