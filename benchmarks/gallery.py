"""Render every movement of every scene, on both sides. Run `python -m benchmarks.gallery DIR`."""

import argparse
from pathlib import Path
from typing import get_args

import panda3d.core as p3d
from PIL import Image

from benchmarks.scenes import at, phases, window_camera
from foundation.appearance import Appearance, Sex, SkinTone
from game.displays.graphics import Graphics, to_image
from game.stage import Stage
from protocols.scenes import MOVEMENTS

_SIZE = (640, 360)
_MOMENTS = (0.1, 0.3, 0.45, 0.7, 1.0)  # shares of a phase


def main() -> None:
    parser = argparse.ArgumentParser(description="One sheet a scene and side, one row a movement.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scenes", nargs="+", choices=list(MOVEMENTS), default=list(MOVEMENTS))
    parser.add_argument("--sex", choices=get_args(Sex))
    parser.add_argument("--age", type=int, default=Appearance.age)
    parser.add_argument("--skin", choices=get_args(SkinTone), default=Appearance.skin)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)

    graphics = Graphics(on_screen=False)
    output = graphics.buffer(_SIZE)
    picture = p3d.Texture()
    output.add_render_texture(picture, p3d.GraphicsOutput.RTM_copy_ram)
    appearance = Appearance(options.sex, options.age, options.skin)
    stage = Stage(output, appearance=appearance, scenes=options.scenes)
    window_camera(output, stage)
    width, height = _SIZE
    for scene in options.scenes:
        for side in ("left", "right"):
            rows = list(phases(scene, side))
            sheet = Image.new("RGB", (width * len(_MOMENTS), height * len(rows)))
            for row, view in enumerate(rows):
                for column, moment in enumerate(_MOMENTS):
                    stage.show(at(view, moment * view.duration))
                    graphics.engine.render_frame()
                    sheet.paste(to_image(picture), (column * width, row * height))
            sheet.save(path := options.folder / f"{scene}-{side}.png")
            print(path)
    stage.close()
    graphics.close()


if __name__ == "__main__":
    main()
