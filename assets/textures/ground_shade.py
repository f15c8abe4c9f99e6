"""The soft shadows that fixed things throw on the ground, drawn once."""

import numpy as np
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter

from assets.meshes.mesh import Mesh

_PIXELS = 512


def ground_shade(fixtures: Mesh, to_sun: np.ndarray, size: float) -> np.ndarray:
    """A square of `size` metres about the origin: red is the share of sun, green that of sky."""
    corners = fixtures.points[fixtures.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lit = corners[normals @ to_sun > 1e-4]
    low = corners[(normals[:, 2] > 1e-4) & (corners[..., 2].min(axis=1) < 1.2)]

    def cover(triangles: np.ndarray, blur: float) -> np.ndarray:
        image = Image.new("L", (_PIXELS, _PIXELS))
        draw = ImageDraw.Draw(image)
        for outline in ((triangles / size + 0.5) * _PIXELS).reshape(-1, 6).tolist():
            draw.polygon(outline, fill=1)
        return gaussian_filter(np.asarray(image, np.float32), blur * _PIXELS / size)

    sun = 1 - 0.85 * cover(lit[..., :2] - lit[..., 2:] * to_sun[:2] / to_sun[2], size / 400)
    sky = 1 - 0.55 * cover(low[..., :2], 0.16)
    return np.stack([sun, sky, sky], axis=-1)
