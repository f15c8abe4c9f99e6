"""Render every movement of every scene, on both sides. Run `python -m benchmarks.gallery DIR`."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

import panda3d.core as p3d
from PIL import Image

from benchmarks.acting import ACTS, acted
from benchmarks.parts import few, sized
from benchmarks.scenes import at, phases, window_camera
from foundation.appearance import Appearance, Sex, SkinTone
from foundation.channels import SIDES, Side
from game.displays.graphics import Graphics, to_image
from game.displays.stage import Stage
from game.scenes.action import action_of
from game.view import View
from protocols.loading import load_protocol
from protocols.scenes import MOVEMENTS

_SIZE = sized((640, 360), (64, 36))
_MOMENTS = few((0.1, 0.3, 0.45, 0.7, 1.0))  # shares of a phase


def _strip(game: str, side: Side, effort: str) -> list[list[View]]:
    """Twelve moments of one trial of the everyday protocol, from its first movement on."""
    frames = acted(load_protocol(game), [ACTS[effort]], side)
    views = [frame.view for frame in frames if frame.view.movement != "ready"]
    chosen = [views[round((count + 0.6) / 12.2 * len(views))] for count in range(12)]
    return [chosen[first : first + 4] for first in range(0, 12, 4)]


def main() -> None:
    parser = argparse.ArgumentParser(description="One sheet a scene and side, one row a movement.")
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--scenes", nargs="+", choices=list(MOVEMENTS), default=list(few(MOVEMENTS))
    )
    parser.add_argument("--sex", choices=get_args(Sex))
    parser.add_argument("--age", type=int, default=Appearance.age)
    parser.add_argument("--skin", choices=get_args(SkinTone), default=Appearance.skin)
    parser.add_argument("--efforts", nargs="+", choices=list(ACTS), help="a sheet for each instead")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)

    graphics = Graphics(on_screen=False)
    output = graphics.buffer(_SIZE)
    picture = p3d.Texture()
    output.add_render_texture(picture, p3d.GraphicsOutput.RTM_copy_ram)
    appearance = Appearance(options.sex, options.age, options.skin)
    stage = Stage(output, appearance=appearance, scenes=options.scenes)
    window_camera(output, stage)

    def save(name: str, rows: Sequence[Sequence[View]]) -> None:
        width, height = _SIZE
        sheet = Image.new("RGB", (width * len(rows[0]), height * len(rows)))
        for row, views in enumerate(rows):
            for column, view in enumerate(views):
                stage.show(view)
                graphics.engine.render_frame()
                sheet.paste(to_image(picture), (column * width, row * height))
        sheet.save(path := options.folder / f"{name}.png")
        print(path)

    for scene in options.scenes:
        for side in few(SIDES):
            if not options.efforts:
                rows = [[at(v, m * v.duration) for m in _MOMENTS] for v in phases(scene, side)]
                save(f"{scene}-{side}", rows)
            elif action_of(scene).way:
                for effort in options.efforts:
                    save(f"{scene}-{side}-{effort}", _strip(scene, side, effort))
    stage.close()
    graphics.close()


if __name__ == "__main__":
    main()
