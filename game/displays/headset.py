"""The scene in a headset, with a mirror window for the therapist."""

from collections.abc import Callable
from contextlib import ExitStack, closing

import panda3d.core as p3d
from PIL.Image import Image

from foundation.catalogue import resolved
from foundation.events import Event, Recentre
from game.displays.catalogue import RUNTIMES
from game.displays.display import Display, DisplaySetup
from game.displays.graphics import FAR, NEAR, Graphics, Keyboard, add_camera, has_screen
from game.displays.headset_log import HeadsetLog
from game.displays.onlookers import MIRROR_SIZE, Mirror, Thumbnail
from game.displays.runtime import Eye, Runtime
from game.displays.stage import build_stage, warm_up
from game.view import View


class HeadsetDisplay(Display):
    frame_interval = 0.0  # the runtime sets the pace
    runtime = "vr"  # a key of RUNTIMES

    def __init__(self, setup: DisplaySetup) -> None:
        super().__init__(setup)
        self._setup = setup
        self._failure: Exception | None = None
        self._from_room = p3d.Mat4.ident_mat()
        self._eyes: tuple[Eye, ...] = ()
        self._log = HeadsetLog(self.post)
        with ExitStack() as stack:
            runtime = resolved(RUNTIMES[self.runtime])(setup.clock, wear_sensor=setup.wear_sensor)
            self._runtime: Runtime = stack.enter_context(closing(runtime))
            # The monitor's v-sync would hold the headset to the monitor's rate.
            graphics = Graphics(on_screen=has_screen(), vsync=False)
            self._graphics = stack.enter_context(closing(graphics))
            self._build()
            stack.callback(self.stage.close)
            # Again, so that it goes before the textures that it holds.
            stack.callback(runtime.close)
            warm_up(self.stage, graphics, setup)
            runtime.start()
            self._follow_head()
            self.recentre()
            self._cleanup = stack.pop_all()

    def _build(self) -> None:
        graphics, size = self._graphics, self._runtime.size
        window = graphics.window(MIRROR_SIZE, smooth=False) if has_screen() else None
        buffers = [graphics.buffer(size) for _ in range(2)]
        self.stage = build_stage(buffers[0], self._setup)
        self._head = self.stage.eye.attach_new_node("head")
        self._cameras = [add_camera(b, self._head, p3d.PerspectiveLens()) for b in buffers]
        self._textures = [p3d.Texture("eye") for _ in buffers]
        for buffer, texture in zip(buffers, self._textures, strict=True):
            texture.set_format(p3d.Texture.F_rgba8)
            texture.set_minfilter(p3d.SamplerState.FT_linear)
            buffer.add_render_texture(texture, p3d.GraphicsOutput.RTM_bind_or_copy)
        # An eye's samples are resolved only when its buffer ends. Submitting from a buffer of its
        # own, after both, sends neither a frame late, and works with the mirror minimised.
        last = graphics.buffer((16, 16), smooth=False)
        last.set_sort(100)
        last.make_display_region().set_draw_callback(p3d.PythonCallbackObject(self._submit))
        self._gsg = last.get_gsg()
        self._mirror = window and Mirror(window, self._textures[0], size)
        wanted = self._setup.glimpses
        self._thumbnail = Thumbnail(graphics, self._textures[0], size) if wanted else None
        if window:
            self.keys = f"{Keyboard.HELP} C recentres."
            self._setup.controls.attended = True

    def report_to(self, post: Callable[[Event], None]) -> None:
        super().report_to(post)
        self._log = HeadsetLog(post)

    def catch_up(self) -> None:
        self.draw(View("black"))

    def draw(self, view: View, *, keep: bool = False) -> float:
        runtime = self._runtime
        self.stage.show(view)
        self.frame_done()
        self._graphics.engine.render_frame()
        if self._failure:
            raise self._failure
        shown = runtime.photon_time()
        if runtime.tracked and not self.fault and self._log.wants_pose(shown):
            self._log.note_pose(shown, self._head, self.stage.limb_place(view))
        if self._thumbnail:
            self.glimpse = self._thumbnail.after_frame()
        if self._mirror:
            for command in self._mirror.update(self.fault):
                self._setup.controls.send(command)
        # Waiting last lets the next view be made from the same moment as its head pose.
        runtime.wait_for_frame()
        self._follow_head()
        self._log.count_frame(shown, runtime.newly_dropped_frames())
        return shown

    def recentre(self) -> None:
        """The whole world turns to face the head, also if that faces the ceiling."""
        if self._runtime.head is not None:
            self._from_room = p3d.invert(self._runtime.head)
            self._head.clear_transform()

    def picture(self) -> Image:
        return self._graphics.image_of(self._textures[0])

    def close(self) -> None:
        self._cleanup.close()

    def _follow_head(self) -> None:
        runtime = self._runtime
        self.fault = runtime.fault
        if runtime.origin_moved:
            runtime.origin_moved = False
            self.recentre()
            self.post(Event(self._setup.clock.now(), Recentre()))
        if runtime.head is not None:
            self._head.set_mat(runtime.head * self._from_room)
        if runtime.eyes is not self._eyes:
            self._eyes = runtime.eyes
            for eye, camera in zip(self._eyes, self._cameras, strict=True):
                left, right, bottom, top = eye.tangents
                camera.set_mat(eye.to_head)
                lens = camera.node().get_lens()
                lens.set_near_far(NEAR, FAR)
                lens.set_film_size(right - left, top - bottom)
                lens.set_focal_length(1)
                lens.set_film_offset((left + right) / 2, (bottom + top) / 2)

    def _submit(self, _: p3d.CallbackData) -> None:
        objects = self._gsg.get_prepared_objects()
        names = [t.prepare_now(0, objects, self._gsg).get_native_id() for t in self._textures]
        try:
            self._runtime.submit(names)
        except Exception as error:  # it cannot pass through Panda3D's C++
            self._failure = error


class OpenXRDisplay(HeadsetDisplay):
    runtime = "openxr"
