"""Wood and grass, as linear RGB pictures that tile."""

import numpy as np

from assets.meshes.colour import mix
from assets.textures.noise import noise


def planks(dark: str, light: str, *, count: int, joints: float = 0.4) -> np.ndarray:
    """`count` boards side by side, each of its own shade, with the grain along the columns."""
    rows, columns = 512, 1024
    rng = np.random.default_rng(3)
    board, within = np.divmod(np.arange(columns), columns // count)
    row = (np.arange(rows)[:, None] + rng.integers(rows, size=count)[board]) % rows
    piece, down = np.divmod(row, rows // 2 if joints else rows)
    shade = rng.normal(0.55, 0.17, (2, count))[piece, board]
    figure = np.sin(7 * noise((rows, columns), (330, 60), 1))
    grain = 0.07 * noise((rows, columns), (50, 2.5), 2) + 0.06 * figure
    picture = mix(dark, light, np.clip(shade + grain[row, np.arange(columns)], 0, 1.1))
    return picture * (1 - joints * ((within == 0) | (down == 0)))[..., None]


def grass() -> np.ndarray:
    shape = (512, 512)
    blades = 0.2 * noise(shape, (4, 1.5), 4) + 0.07 * noise(shape, 40, 5, rough=True)
    green = mix("#376a24", "#6fa23e", np.clip(0.5 + blades, 0, 1.2))
    return mix(green, "#93a04c", np.clip(0.08 * noise(shape, 30, 6), 0, 1))
