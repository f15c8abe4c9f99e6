"""Colour the skin: paler palms, warmer knuckles, nails, lips, and shade in the folds."""

from dataclasses import replace

import numpy as np

from assets.body.skeleton import FINGERS, Skeleton, along, on_right
from assets.body.surface import Surface
from assets.meshes.mesh import Mesh, linear, mix
from assets.meshes.vectors import dot, length, ramp, unit
from foundation.appearance import SkinTone

# The back of the hand, and the palm.
TONES: dict[SkinTone, tuple[str, str]] = {
    "pale": ("#ddb59f", "#e0b2a1"),
    "light": ("#d3a588", "#dbaa94"),
    "medium": ("#c29273", "#d3a289"),
    "tan": ("#ad7b59", "#ce9d80"),
    "brown": ("#82553c", "#bb8a6d"),
    "dark": ("#54382b", "#a3765e"),
}
_FLUSH = np.array([1.0, 0.78, 0.76])


def paint_skin(surface: Surface, skeleton: Skeleton, tone: SkinTone) -> Mesh:
    """The mesh's `uv` holds the distance past the nearest finger joint, and how deep it creases."""
    mesh = surface.mesh()
    points = on_right(mesh.points)
    normals = mesh.normals * np.where(mesh.points[:, :1] < 0, (-1, 1, 1), 1)
    thumb = surface.share("thumb_02", "thumb_03")
    backward = (1 - thumb) * (normals @ skeleton.hand[:, 2]) + thumb * (
        normals @ skeleton.thumbnail
    )
    palm = surface.share("hand", *FINGERS) * ramp(backward, 0.15, -0.5)
    colours = mix(*TONES[tone], palm)

    joints = skeleton.fingers.reshape(-1, 3)
    distances = length(points[:, None] - joints)
    colours = mix(colours, colours * _FLUSH, 0.55 * ramp(distances.min(axis=1), 0.02, 0.006))
    for joint in (skeleton.arm[1], skeleton.leg[1]):
        colours = mix(colours, colours * _FLUSH, 0.4 * ramp(length(points - joint), 0.09, 0.04))

    nail = ramp(surface.mark("fingernails"), 0.35, 0.65)
    past = np.zeros(len(points))
    crease = np.zeros(len(points))
    outward = np.zeros(len(points))
    for name, finger in zip(FINGERS, skeleton.fingers, strict=True):
        own = surface.share(name) > 0.5
        outward[own] = along(points[own], finger[2], finger[3])
        nearest = 1 + length(points[own, None] - finger[1:3]).argmin(axis=1)
        past[own] = dot(points[own] - finger[nearest], unit(finger[3] - finger[1]))
        width = 0.006 - 0.003 * palm[own]
        crease[own] = np.exp(-((past[own] / width) ** 2)) * ramp(abs(backward[own]), 0.2, 0.7)
    nail_bed = mix(TONES[tone][1], "#dca49c", 0.3)
    free_edge = ramp(outward, 0.92, 1.02)
    cuticle = 4 * nail * (1 - nail) * (1 - free_edge)
    colours = mix(colours, mix(nail_bed, "#eadbc8", 0.7 * free_edge), nail)
    colours = mix(colours, colours * _FLUSH * 0.8, 0.6 * cuticle)
    colours = mix(colours, colours * linear("#eabbc0"), 0.8 * surface.mark("lips"))
    colours = mix(colours, colours * _FLUSH * 0.55, _hollowness(surface))

    painted = mesh.painted(colours, gloss=0.3 + 0.4 * nail, soft=1 - 0.6 * nail)
    return replace(painted, uv=np.column_stack([past, crease * (1 - nail)]))


def _hollowness(surface: Surface) -> np.ndarray:
    """From 0 to 1: how far each vertex lies below the skin around it."""
    mean = surface.neighbour_mean()
    smoothed = surface.points
    for _ in range(6):
        smoothed = mean @ smoothed
    return mean @ ramp(dot(smoothed - surface.points, surface.normals), 0.0, 0.003)
