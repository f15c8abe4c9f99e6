"""The GLSL programs."""

from functools import cache
from pathlib import Path

import panda3d.core as p3d

from assets.body.skeleton import BONES

# Each program's vertex shader, fragment shader, and the switches that they are compiled with.
_PROGRAMS = {
    "plain": ("surface.vert", "surface.frag", ()),
    "distant": ("surface.vert", "surface.frag", ("DISTANT",)),
    "textured": ("surface.vert", "surface.frag", ("TEXTURED",)),
    "ground": ("surface.vert", "surface.frag", ("TEXTURED", "GROUND")),
    "body": ("surface.vert", "surface.frag", ("SKINNED", "POSES 1")),
    "net": ("surface.vert", "surface.frag", ("NET", "DISTANT")),
    "shadow": ("surface.vert", "shadow.frag", ()),
    "body-shadow": ("surface.vert", "shadow.frag", ("SKINNED", "POSES 1")),
    "guide-depth": ("guide.vert", "shadow.frag", ("SKINNED", "POSES 2")),
    "guide-rim": ("guide.vert", "guide.frag", ("SKINNED", "POSES 2", "RIM")),
    "guide-mask": ("guide.vert", "shadow.frag", ("SKINNED", "POSES 2", "MASK")),
    "guide-tint": ("guide.vert", "guide.frag", ("SKINNED", "POSES 2")),
    "guide-ball": ("guide.vert", "guide.frag", ()),
    "sky": ("flat.vert", "flat.frag", ("PICTURE", "DIMMED")),
    "backdrop": ("flat.vert", "flat.frag", ("DIMMED",)),
    "confetti": ("flat.vert", "flat.frag", ("CONFETTI", "DIMMED")),
    "sign": ("flat.vert", "flat.frag", ()),
    "plate": ("flat.vert", "flat.frag", ("PLATE",)),
    "figures": ("flat.vert", "flat.frag", ("GLYPHS", "DIMMED")),
    "lettering": ("flat.vert", "flat.frag", ("GLYPHS",)),
}


@cache
def load_shader(name: str) -> p3d.Shader:
    vertex, fragment, switches = _PROGRAMS[name]
    header = ["#version 330", f"#define BONES {len(BONES)}", *(f"#define {s}" for s in switches)]

    def source(*files: str) -> str:
        return "\n".join(header + [(Path(__file__).parent / f).read_text("utf-8") for f in files])

    placing = source("skinning.glsl", vertex) if "SKINNED" in switches else source(vertex)
    return p3d.Shader.make(p3d.Shader.SL_GLSL, placing, source("encode.glsl", fragment))
