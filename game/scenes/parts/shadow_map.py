"""The depth of the body as the sun sees it, drawn once a frame for all cameras."""

import panda3d.core as p3d

_PIXELS = 1024
_SORT = -20  # before the eyes are drawn


class ShadowMap:
    def __init__(self, host: p3d.GraphicsOutput) -> None:
        wanted = p3d.FrameBufferProperties()
        wanted.set_depth_bits(24)
        self._engine = host.get_engine()
        self._buffer = self._engine.make_output(
            host.get_pipe(),
            "shadows",
            _SORT,
            wanted,
            p3d.WindowProperties.size(_PIXELS, _PIXELS),
            p3d.GraphicsPipe.BF_refuse_window,
            host.get_gsg(),
            host,
        )
        if self._buffer is None:
            raise RuntimeError("The graphics driver gave no buffer for shadows.")
        self.texture = p3d.Texture("shadows")
        self._buffer.add_render_texture(
            self.texture, p3d.GraphicsOutput.RTM_bind_or_copy, p3d.GraphicsOutput.RTP_depth
        )
        self.texture.set_minfilter(p3d.SamplerState.FT_shadow)
        self.texture.set_magfilter(p3d.SamplerState.FT_shadow)
        self._buffer.set_clear_color_active(False)
        self._buffer.set_clear_depth_active(True)
        self._region = self._buffer.make_display_region()

    def look_through(self, sun: p3d.NodePath | None) -> None:
        self._buffer.set_active(sun is not None)
        self._region.set_camera(p3d.NodePath() if sun is None else sun)

    def close(self) -> None:
        self._buffer.clear_render_textures()
        self._engine.remove_window(self._buffer)
