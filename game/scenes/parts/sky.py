"""A dome that shows a picture of the sky in every direction."""

import numpy as np
import panda3d.core as p3d

from assets.meshes.node import make_node
from assets.meshes.shapes import sphere
from assets.shaders import load_shader
from assets.textures.texture import make_texture


def add_sky(parent: p3d.NodePath, picture: np.ndarray) -> None:
    dome = make_node("sky", sphere(250, 48).inside_out())
    texture = make_texture(picture)
    texture.set_minfilter(p3d.SamplerState.FT_linear)
    texture.set_wrap_v(p3d.SamplerState.WM_clamp)
    dome.set_texture(texture)
    dome.set_shader(load_shader("sky"))
    dome.set_bin("fixed", 9)  # last, where nothing else has been drawn
    dome.reparent_to(parent)
