"""Eyes, eyebrows and hair."""

import numpy as np

from assets.body.skeleton import Skeleton, on_right
from assets.body.skin import TONES
from assets.body.surface import Surface, bound_to
from assets.meshes.mesh import Mesh, both_sides, join, mix
from assets.meshes.shapes import lathe, sphere, tube
from assets.meshes.vectors import X, length, ramp
from foundation.appearance import Appearance


def make_features(head: Surface, skeleton: Skeleton, appearance: Appearance) -> Mesh:
    colour = mix("#2b1e17", "#a9a6a2", ramp(appearance.age, 48, 90) ** 1.5)
    brows = mix(colour * 0.6, TONES[appearance.skin][0], 0.1)
    eyes = bound_to(both_sides(_eyeball().moved(skeleton.eye)), "head")
    parts = [eyes, _hair(head, skeleton, colour), _eyebrows(head, skeleton).painted(brows)]
    if appearance.sex == "female":
        crown = head.points[head.points[:, 2].argmax()] * (1 - X)
        bun = sphere(0.045).scaled((1.1, 1, 0.9)).moved(crown + np.array([0, -0.075, -0.005]))
        parts.append(bound_to(bun.painted(colour, gloss=0.25), "head"))
    return join(parts)


def make_skull(skeleton: Skeleton) -> Mesh:
    """A head and neck that are just good enough to cast a shadow, and lie within the real ones."""
    centre = skeleton.eye * (1 - X) + (0, -0.06, 0)
    skull = sphere(1, 16).scaled((0.066, 0.075, 0.105)).moved(centre)
    return bound_to(join([skull, tube([skeleton.spine[4] - (0, 0, 0.03), centre], 0.035)]), "head")


def _eyeball() -> Mesh:
    from_pupil = np.array([180, 140, 100, 70, 45, 27, 25, 22, 11, 9, 0])
    angle = np.radians(from_pupil)
    ball = lathe(0.0148 * np.column_stack([np.sin(angle), np.cos(angle)]), 16)
    ring = np.repeat(from_pupil, 17)
    colours = mix(mix("#060505", "#53371f", (ring > 10) & (ring < 24)), "#ddd5cf", ring > 26)
    return ball.painted(colours, gloss=0.85).turned(X, -90)


def _hair(head: Surface, skeleton: Skeleton, colour: np.ndarray) -> Mesh:
    def above_hairline(surface: Surface) -> np.ndarray:
        x, y, z = (surface.points - skeleton.eye * (1 - X)).T
        bearing = np.degrees(np.arctan2(abs(x), y + 0.07))
        hairline = np.interp(
            bearing,
            [0, 25, 42, 60, 72, 84, 100, 118, 135, 180],
            [0.064, 0.062, 0.05, 0.022, 0.004, 0.014, 0.014, -0.01, -0.045, -0.07],
        )
        return z - hairline

    scalp = head.where(above_hairline(head) > -0.02).subdivided().subdivided()
    scalp = scalp.cut(above_hairline(scalp))
    x, y, z = (scalp.points - skeleton.eye * (1 - X)).T
    # Locks run back from the forehead, so they lie at fixed angles about the head's long axis.
    comb = np.arctan2(x + 0.15 * y, z + 0.02)
    locks = np.sin(23 * comb + 2 * np.sin(9 * comb + 30 * y)) / 2 + 0.5
    fullness = 0.005 + 0.01 * ramp(z, 0.0, 0.09) + 0.002 * locks
    hair = scalp.inflated(0.0008 + fullness * np.sqrt(ramp(above_hairline(scalp), 0, 0.025)))
    return hair.mesh().painted(mix(colour * 0.6, colour * 1.2, locks), gloss=0.25)


def _eyebrows(head: Surface, skeleton: Skeleton) -> Mesh:
    centre = skeleton.eye + np.array([0.002, 0.02, 0.0215])
    brow = head.where(length(on_right(head.points) - centre) < 0.034).subdivided().subdivided()
    x, _, z = (on_right(brow.points) - centre).T
    thickness = 0.0026 - 0.05 * x
    inside = 1 - (x / 0.023) ** 4 - ((z + 9 * (x - 0.003) ** 2) / thickness) ** 2
    return brow.inflated(0.0012).cut(np.maximum(inside, -2)).mesh()
