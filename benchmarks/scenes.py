"""What each scene costs. Run `python -m benchmarks.scenes`."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
import panda3d.core as p3d

from benchmarks.parts import few, sized
from foundation.appearance import Appearance
from game.displays.graphics import FAR, NEAR, Graphics, add_camera
from game.displays.stage import WINDOW_FOV, Stage
from game.scenes.action import action_of
from game.view import Limb, Meter, Play, Tally, View
from protocols.scenes import MOVEMENTS, STILL

FRAME = 1 / 90  # seconds
SIZE = sized((1280, 720), (64, 36))


def window_camera(output: p3d.GraphicsOutput, stage: Stage) -> p3d.NodePath:
    lens = p3d.PerspectiveLens()
    lens.set_aspect_ratio(output.get_x_size() / output.get_y_size())
    lens.set_min_fov(WINDOW_FOV)
    lens.set_near_far(NEAR, FAR)
    return add_camera(output, stage.eye, lens)


def phases(scene: str, side: Literal["left", "right"]) -> Iterator[View]:
    """The start of each movement, with a caption; a result comes once for each outcome."""
    for movement in (STILL, *MOVEMENTS[scene]):
        view = View(scene, movement, duration=4, side=side, caption=f"{scene}: {movement}")
        if scene == "countdown":
            view = replace(view, countdown=3)
        yield view
        if movement == "result":
            for score in (1, 2, 3):
                yield replace(view, caption="", score=score, scored_at=0.3, praise="Well done")


def at(view: View, elapsed: float) -> View:
    """A phase at a moment, before which its score may not have arrived."""
    if elapsed < view.scored_at:
        view = replace(view, score=None, praise="")
    return replace(view, elapsed=elapsed)


def busy_frames(scene: str, *, guided: bool = False) -> Iterator[View]:
    """Every frame of every phase at 90 Hz, with all that can be shown at once."""
    for trial, view in enumerate(phases(scene, "left"), 1):
        for now in np.arange(0, view.duration, FRAME).tolist():
            meter = Meter(now / view.duration, (0.2, 0.6))
            shown = replace(at(view, now), meter=meter, tally=Tally(trial, trial, 20), badge="Test")
            if guided:
                play = Play(now, view.duration, view.score) if view.movement == "result" else None
                limb = Limb("left", view.movement, now / view.duration / 2, play)
                shown = replace(shown, limb=limb, guide=1)
            yield shown


def drawn(root: p3d.NodePath) -> list[p3d.Geom]:
    """One entry for each draw call, if nothing were out of view."""
    shown = [path for path in root.find_all_matches("**/+GeomNode") if not path.is_hidden()]
    return [geom for path in shown for geom in path.node().get_geoms()]


def triangles(geoms: list[p3d.Geom]) -> int:
    return sum(part.get_num_faces() for geom in geoms for part in geom.get_primitives())


def _vertex_writes(stage: Stage) -> list[int]:
    """These counters move if Panda3D or Python touches the vertices of a body."""
    bodies = [*stage.root.find_all_matches("**/patient"), *stage.root.find_all_matches("**/coach")]
    thread = p3d.Thread.get_current_thread()
    return [
        geom.get_vertex_data().animate_vertices(True, thread).get_modified().get_seq()
        for body in bodies
        for geom in drawn(body)
    ]


def _measure(scene: str) -> str:
    graphics = Graphics(on_screen=False)
    output = graphics.buffer(SIZE)
    start = time.perf_counter()
    stage = Stage(output, appearance=Appearance(), scenes=[scene])
    building = time.perf_counter() - start
    window_camera(output, stage)
    views = list(busy_frames(scene))
    stage.show(views[0])
    graphics.engine.render_frame()
    writes = _vertex_writes(stage)

    showing = []
    for view in views:
        start = time.perf_counter()
        stage.show(view)
        showing.append(time.perf_counter() - start)

    drawing, calls, faces = [], 0, 0
    for view in few(views[:: len(views) // 16]):
        stage.show(view)
        geoms = drawn(stage.root)
        calls, faces = max(calls, len(geoms)), max(faces, triangles(geoms))
        start = time.perf_counter()
        graphics.engine.render_frame()
        drawing.append(time.perf_counter() - start)

    sun = stage.scenes[scene].sun
    shadows = [] if sun is None else drawn(sun.get_top())
    skinning = "–" if not writes else "GPU" if writes == _vertex_writes(stage) else "CPU"
    times = [f"{1e3 * t:.2f} ms, {t / FRAME:.1%}" for t in np.percentile(showing, [50, 99])]
    stage.close()
    graphics.close()
    cells = [
        scene,
        calls,
        f"{faces:,}",
        f"{len(shadows)}, {triangles(shadows):,}",
        skinning,
    ]
    cells += [*times, f"{1e3 * np.median(drawing):.0f} ms", f"{building:.1f} s"]
    return "| " + " | ".join(map(str, cells)) + " |"


def _measure_guide(scene: str) -> str:
    """Frames with and without it take turns, so that a busy machine slows both alike."""
    graphics = Graphics(on_screen=False)
    output = graphics.buffer(SIZE)
    stage = Stage(output, appearance=Appearance(), scenes=[scene])
    window_camera(output, stage)
    pairs = list(zip(busy_frames(scene), busy_frames(scene, guided=True), strict=True))

    def seconds(view: View, *, draw: bool) -> float:
        start = time.perf_counter()
        stage.show(view)
        if draw:
            graphics.engine.render_frame()
        return time.perf_counter() - start

    showing = np.median([[seconds(view, draw=False) for view in pair] for pair in pairs], axis=0)
    ratios, calls, faces = [], 0, 0
    for plain, guided in few(pairs[:: len(pairs) // 40]):
        ratios.append(1 / seconds(plain, draw=True) * seconds(guided, draw=True))
        geoms = drawn(stage.root)
        calls, faces = max(calls, len(geoms)), max(faces, triangles(geoms))
    stage.close()
    graphics.close()
    more = f"{1e3 * (showing[1] - showing[0]):+.2f} ms | {np.median(ratios) - 1:+.0%}"
    return f"| {scene} | {calls} | {faces:,} | {more} |"


def main() -> None:
    print(
        "| Scene | Draw calls | Triangles | Shadow calls, triangles | Skinning "
        "| Python, median | Python, p99 | Drawing | Building |\n" + "|---" * 9 + "|"
    )
    for scene in sized(MOVEMENTS, ("basketball", "cross")):
        print(_measure(scene), flush=True)
    print("\n| With the guide | Draw calls | Triangles | Python | Drawing |\n" + "|---" * 5 + "|")
    for scene in few(name for name in MOVEMENTS if action_of(name).way):
        print(_measure_guide(scene), flush=True)


if __name__ == "__main__":
    main()
