"""Hand a picture to Panda3D."""

import numpy as np
import panda3d.core as p3d


def make_texture(light: np.ndarray) -> p3d.Texture:
    """From (rows, columns, 3) linear RGB, bottom row first.

    It holds the light's square root, which shaders square. That spends eight bits nearly as well
    as sRGB does, and a software renderer filters it much faster.
    """
    texture = p3d.Texture("picture")
    rows, columns = light.shape[:2]
    texture.setup_2d_texture(columns, rows, p3d.Texture.T_unsigned_byte, p3d.Texture.F_rgb8)
    encoded = np.sqrt(np.clip(light, 0, 1))
    texture.set_ram_image((encoded[..., ::-1] * 255 + 0.5).astype(np.uint8).tobytes())
    texture.set_minfilter(p3d.SamplerState.FT_linear_mipmap_linear)
    return texture


def make_volume(values: np.ndarray) -> p3d.Texture:
    """From a three-dimensional array of numbers between 0 and 1."""
    texture = p3d.Texture("volume")
    texture.setup_3d_texture(*values.shape, p3d.Texture.T_unsigned_byte, p3d.Texture.F_red)
    texture.set_ram_image((np.clip(values, 0, 1) * 255).astype(np.uint8).tobytes())
    texture.set_minfilter(p3d.SamplerState.FT_linear_mipmap_nearest)
    return texture
