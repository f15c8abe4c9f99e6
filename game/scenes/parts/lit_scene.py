"""A scene with a body in it: its light, its shadows and its fixed surroundings."""

from dataclasses import dataclass

import numpy as np
import panda3d.core as p3d

from assets.meshes.mesh import Mesh
from assets.meshes.node import make_node
from assets.meshes.shapes import sphere
from assets.meshes.vectors import unit
from assets.shaders import load_shader
from assets.textures.ground_shade import ground_shade
from assets.textures.texture import make_texture
from game.scenes.parts.scene import Scene

# What is near is drawn first, so that no pixel behind it is shaded in vain. The sky comes last.
PAINT, DISTANT, FLOOR = range(3)
Triple = tuple[float, float, float]


def add_sky(parent: p3d.NodePath, picture: np.ndarray) -> None:
    dome = make_node("sky", sphere(250, 48).inside_out())
    texture = make_texture(picture)
    texture.set_minfilter(p3d.SamplerState.FT_linear)
    texture.set_wrap_v(p3d.SamplerState.WM_clamp)
    dome.set_texture(texture)
    dome.set_shader(load_shader("sky"))
    dome.set_bin("fixed", 9)  # last, where nothing else has been drawn
    dome.reparent_to(parent)


@dataclass(frozen=True)
class Lighting:
    """Colours are linear light."""

    to_sun: Triple
    sun: Triple
    sky: Triple
    ground: Triple
    room: tuple[Triple, Triple] = ((-1e3, -1e3, -1e3), (1e3, 1e3, 1e3))  # opposite corners
    haze: tuple[float, float, float, float] = (0, 0, 0, 0)  # colour, and density per metre


class LitScene(Scene):
    """Its coordinates have the floor at Z = 0. Call `light` before adding anything."""

    def light(self, lighting: Lighting, eye: np.ndarray, focus: Triple, span: float = 2.6) -> None:
        """Bodies throw shadows within a beam of sunlight `span` metres wide about `focus`."""
        self._to_sun = unit(lighting.to_sun)
        self.casters = p3d.NodePath("casters")
        self.casters.set_shader(load_shader("shadow"))
        lens = p3d.OrthographicLens()
        lens.set_film_size(span, span)
        lens.set_near_far(0, 8)
        self.sun = self.casters.attach_new_node(p3d.Camera("sun", lens))
        self.sun.set_pos(*(focus + 3 * self._to_sun))
        self.sun.look_at(*focus)
        to_texture = p3d.Mat4.scale_mat(0.5) * p3d.Mat4.translate_mat(0.5, 0.5, 0.5)
        to_clip = self.casters.get_mat(self.sun) * lens.get_projection_mat()

        self.ball_shades = p3d.PTA_LVecBase4f.empty_array(2)
        for index in range(2):
            self.ball_shades[index] = p3d.Vec4(0, 0, -9, 0)
        self.node.set_pos(*-eye)
        self.node.set_shader(load_shader("plain"))
        for path in (self.node, self.casters):
            path.set_shader_inputs(
                eye_in_scene=p3d.Vec3(*eye),
                scene_to_shadow=to_clip * to_texture,
                to_sun=p3d.Vec3(*self._to_sun),
                sun_light=lighting.sun,
                sky_light=lighting.sky,
                ground_light=lighting.ground,
                room_low=lighting.room[0],
                room_high=lighting.room[1],
                haze=lighting.haze,
                balls=self.ball_shades,
            )

    def add(
        self, name: str, mesh: Mesh, picture: np.ndarray | None = None, *, casts: bool = False
    ) -> p3d.NodePath:
        path = make_node(name, mesh)
        if casts:
            path.copy_to(self.casters)
        path.reparent_to(self.node)
        if picture is not None:
            path.set_shader(load_shader("textured"))
            path.set_texture(make_texture(picture))
        return path

    def add_distant(self, name: str, mesh: Mesh) -> None:
        """Buildings and the like, which are matt and beyond the shadows of body and ball."""
        path = self.add(name, mesh)
        path.set_shader(load_shader("distant"))
        path.set_bin("fixed", DISTANT)

    def add_ground(
        self, ground: Mesh, picture: np.ndarray, markings: Mesh, fixtures: Mesh, size: float
    ) -> None:
        """The floor and the paint on it, shaded by the fixtures within a square of `size`."""
        shade = make_texture(ground_shade(fixtures, self._to_sun, size))
        shade.set_minfilter(p3d.SamplerState.FT_linear)
        shade.set_wrap_u(p3d.SamplerState.WM_clamp)
        shade.set_wrap_v(p3d.SamplerState.WM_clamp)
        floor, paint = self.add("ground", ground, picture), self.add("markings", markings)
        # Paint takes the floor's grain but not its colour.
        grain = picture[::2, ::2].mean(axis=-1, keepdims=True) / picture.mean()
        paint.set_texture(make_texture(np.repeat(0.7 + 0.15 * grain, 3, axis=-1)))
        for path, order in ((paint, PAINT), (floor, FLOOR)):
            path.set_bin("fixed", order)
            path.set_shader(load_shader("ground"))
            path.set_shader_inputs(ground_shade=shade, ground_shade_size=size)
        floor.set_depth_offset(-1)  # so that it never shows through the paint
