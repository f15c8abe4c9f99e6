"""What really reaches the colour buffer."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import panda3d.core as p3d
import pytest
from scipy.spatial import KDTree

from benchmarks.scenes import at, busy_frames, drawn, phases, triangles, window_camera
from foundation.appearance import Appearance
from game.displays.graphics import Graphics, to_image
from game.displays.stage import WINDOW_FOV, Stage
from game.view import Limb, Meter, Tally, View
from protocols.scenes import MOVEMENTS

WIDTH, HEIGHT = 320, 180
FOCAL = HEIGHT / 2 / np.tan(np.radians(WINDOW_FOV / 2))
TWO_LINES = "Imagine that you reach out and take the ball in both hands"


class Window:
    def __init__(self, graphics, scenes, text_shift=0.0):
        self.graphics = graphics
        self.output = graphics.buffer((WIDTH, HEIGHT), smooth=False)
        self.texture = p3d.Texture()
        self.output.add_render_texture(self.texture, p3d.GraphicsOutput.RTM_copy_ram)
        self.stage = Stage(
            self.output, appearance=Appearance(), scenes=scenes, text_shift=text_shift
        )
        self.camera = window_camera(self.output, self.stage)

    def __call__(self, view):
        self.stage.show(view)
        self.graphics.engine.render_frame()
        return np.asarray(to_image(self.texture), int)

    def words(self, view):
        """Where the overlay draws."""
        scene = self.stage.scenes[view.scene].node
        scene.hide()
        picture = self(view)
        scene.show()
        return picture.any(axis=2)


@pytest.fixture(scope="module")
def graphics():
    graphics = Graphics(on_screen=False)
    yield graphics
    graphics.close()


@pytest.fixture(scope="module")
def window(graphics):
    window = Window(graphics, MOVEMENTS)
    yield window
    window.stage.close()


def pixels(points):
    """The rows and columns of those points that fall within the window."""
    x, y, z = points[points[:, 1] > 0.05].T
    rows, columns = (
        (HEIGHT / 2 - FOCAL * z / y).astype(int),
        (WIDTH / 2 + FOCAL * x / y).astype(int),
    )
    seen = (rows >= 0) & (rows < HEIGHT) & (columns >= 0) & (columns < WIDTH)
    return rows[seen], columns[seen]


@pytest.mark.parametrize("scene", MOVEMENTS)
def test_each_scene_keeps_to_its_budget(window, scene):
    for view in list(busy_frames(scene, guided=True))[::120]:
        window.stage.show(replace(view, countdown=3))
        geoms = drawn(window.stage.root)
        assert 0 < len(geoms) <= 80
        assert triangles(geoms) <= 200_000


def test_a_picture_depends_on_its_view_alone(window):
    full = {"meter": Meter(0.5, (0.2, 0.6)), "tally": Tally(4, 2, 5), "badge": "Test"}
    views = [
        View("basketball", "result", 1.5, 3, score=3, praise="Good", **full),
        View("basketball", "result", 2.9, 3, notice="Paused"),
        View("basketball", "reach", 1, 3, meter=Meter(0.9, (0.5,))),
        View("football", "result", 1.4, 3, "left", score=2),
        View("football", "kick", 0.5, 3, countdown=2),
        View("break", caption="休息", duration=90),
        View("text", caption="休息"),
    ]
    forwards = [window(view) for view in views]
    for index in (3, 0, 6, 2, 5, 1, 4):
        assert np.array_equal(window(views[index]), forwards[index]), views[index]


@pytest.mark.parametrize("eye", [-0.032, 0.032])
@pytest.mark.parametrize(("scene", "movement"), [("football", "wind-up"), ("basketball", "bend")])
def test_the_guide_is_blue_and_leaves_the_own_limb_its_colour(window, scene, movement, eye):
    window.camera.set_x(eye)
    view = View(scene, movement, 1, 1, "left", limb=Limb("left", along=0.6))
    plain, guided = window(view), window(replace(view, guide=1))
    limbs = window.stage.scenes[scene].avatar.node.find("limbs")
    limbs.hide()
    skin = (window(view) != plain).any(axis=2)
    limbs.show()
    # Where the two coincide, they would fight for each pixel.
    together = replace(view, limb=Limb("left", along=1 if scene == "football" else 2))
    coinciding = [window(replace(together, guide=opacity)) for opacity in (0, 1)]
    window.camera.set_x(0)
    change = guided - plain
    assert np.count_nonzero(change[~skin, 2] - change[~skin, 0] > 60) > 150
    assert np.mean(guided[skin, 0] > guided[skin, 2] + 20) > 0.85
    assert np.array_equal(*coinciding)


def test_words_keep_clear_of_arms_that_stop_anywhere(window, probe_of):
    probe = probe_of(window.stage)
    for along in (0, 1, 2, 2.1, 2.2, 2.3, 2.47, 2.49, 2.7, 3.25):
        limb = Limb(along=along)
        view = View("basketball", "throw", caption="And throw!", meter=Meter(0.5), limb=limb)
        words = window.words(view)
        action = np.vstack([probe.show(view).skin(step=4), probe.points("ball")])
        assert words.any(), along
        assert not words[pixels(action)].any(), along


def test_the_gpu_puts_the_skin_where_the_bones_say(window, probe_of):
    view = View("hand", "open", 2, 4, "left")
    probe = probe_of(window.stage).show(view)
    with_body = window(view)
    probe.scene.avatar.node.hide()
    drawn_at = np.argwhere((window(view) != with_body).any(axis=2))
    probe.scene.avatar.node.show()
    expected_at = np.column_stack(pixels(probe.skin()))
    assert KDTree(drawn_at).query(expected_at)[0].max() < 2
    hands = drawn_at[drawn_at[:, 0] < HEIGHT / 2 + FOCAL / 2]
    assert KDTree(expected_at).query(hands)[0].max() < 2


@pytest.mark.parametrize("scene", ["basketball", "football", "hand", "trunk", "break"])
def test_the_world_is_whole_wherever_the_head_turns(window, scene):
    for turn in [(90, 0, 0), (180, 0, 0), (-90, 0, 0), (0, 90, 0), (0, -90, 0)]:
        window.camera.set_hpr(turn)
        picture = window(View(scene))
        window.camera.set_hpr(0, 0, 0)
        assert picture.any(axis=2).all(), turn


def test_black_is_black_and_a_notice_dims_the_scene(window):
    assert not window(View("black", tally=Tally(3, 1, 5))).any()
    bright, paused = window(View("hand")), window(View("hand", notice="Take a rest"))
    assert 0.2 < paused.mean() / bright.mean() < 0.5
    # Zoomed in: at this size a stroke is thinner than a pixel, and its grey depends on luck.
    lens = window.camera.node().get_lens()
    wide, page = p3d.Vec2(lens.get_fov()), window.words(View("hand", notice="Take a rest"))
    rows, _ = np.nonzero(page)
    window.camera.set_p(np.degrees(np.arctan((HEIGHT / 2 - rows.mean()) / FOCAL)))
    lens.set_fov(wide / 5)
    close_up = window(View("hand", notice="Take a rest"))
    lens.set_fov(wide)
    window.camera.set_p(0)
    assert close_up.max() > 200


@pytest.mark.parametrize("scene", ["basketball", "football", "hand", "trunk"])
def test_words_never_cover_the_action(window, probe_of, scene):
    probe = probe_of(window.stage)
    for phase in phases(scene, "right"):
        if phase.score in (1, 2):
            continue
        for share in (0, 0.2, 0.35, 0.45, 0.55, 0.7, 0.85, 1):
            view = replace(at(phase, share * phase.duration), caption=TWO_LINES, meter=Meter(0.5))
            words = window.words(view)
            probe.show(view)
            action = [
                probe.skin(part="head", avatar="coach") if scene == "trunk" else probe.skin(step=4)
            ]
            # Once it has scored and fallen, a ball is no longer the action.
            if probe.balls() and (view.movement != "result" or view.elapsed < 1.5):
                action.append(probe.points("ball"))
            assert not words[pixels(np.vstack(action))].any(), view


@pytest.mark.parametrize("text", ["imagine " * 60, "想象你的手臂慢慢举起，" * 14, "x" * 900])
def test_a_long_page_stays_within_a_comfortable_gaze(window, text):
    rows, columns = np.nonzero(window.words(View("text", caption=text)))
    assert np.ptp(rows) > 30
    assert abs(columns - WIDTH / 2).max() < FOCAL * np.tan(np.radians(31))
    assert abs(rows - HEIGHT / 2).max() < FOCAL * np.tan(np.radians(23))


def test_control_codes_in_a_caption_are_not_obeyed(window):
    plain = window(View("text", caption="a red b c"))
    assert np.array_equal(window(View("text", caption="a \1red\1 b\2 \5c\5\0")), plain)


@pytest.mark.parametrize("shift", [-25, 15])
def test_words_and_meter_move_by_the_text_shift(graphics, shift):
    window = Window(graphics, ["black"], shift)
    for view in (View("black", caption="HOH"), View("black", meter=Meter(1.0))):
        columns = np.nonzero(window(view).any(axis=2))[1]
        middle = (columns.min() + columns.max() + 1 - WIDTH) / 2
        assert np.degrees(np.arctan(middle / FOCAL)) == pytest.approx(shift, abs=1)
    window.stage.close()
    graphics.engine.remove_window(window.output)


def test_sounds_need_no_panda3d():
    code = "import sys, game.scenes.action; sys.exit('panda3d' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[3])
