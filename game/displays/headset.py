"""The scene in a headset, with a mirror window for the therapist."""

from contextlib import ExitStack, closing

import panda3d.core as p3d
from PIL.Image import Image

from foundation.errors import SessionEndedError
from foundation.events import Event, FrameCount
from game.displays.display import Display, DisplaySetup
from game.displays.graphics import Graphics, Keyboard, add_camera, has_screen
from game.displays.headset_runtime import EYES, Runtime
from game.displays.onlookers import MIRROR_SIZE, Mirror, Thumbnail
from game.displays.stage import build_stage, warm_up
from game.view import View

_TALLY_EVERY = 1.0  # seconds between records of dropped frames


class HeadsetDisplay(Display):
    frame_interval = 0.0  # the runtime sets the pace

    def __init__(self, setup: DisplaySetup) -> None:
        super().__init__(setup)
        self._setup = setup
        self._failure: SessionEndedError | None = None
        self._submitting = False
        self._from_room = p3d.Mat4.ident_mat()
        self._dropped = self._frames = 0
        self._tally_due = 0.0
        with ExitStack() as stack:
            runtime = Runtime(setup.clock, wear_sensor=setup.wear_sensor)
            self._runtime = stack.enter_context(closing(runtime))
            # The monitor's v-sync would hold the headset to the monitor's rate.
            graphics = Graphics(on_screen=has_screen(), vsync=False)
            self._graphics = stack.enter_context(closing(graphics))
            self._build()
            stack.callback(self.stage.close)
            # Again, so that it goes before the textures that it holds.
            stack.callback(runtime.close)
            warm_up(self.stage, graphics, setup)
            self._next_frame()
            self.recentre()
            self._cleanup = stack.pop_all()

    def _build(self) -> None:
        graphics, size = self._graphics, self._runtime.size
        window = graphics.window(MIRROR_SIZE, smooth=False) if has_screen() else None
        buffers = [graphics.buffer(size) for _ in EYES]
        self.stage = build_stage(buffers[0], self._setup)
        self._head = self.stage.eye.attach_new_node("head")
        self._cameras = [add_camera(b, self._head, p3d.PerspectiveLens()) for b in buffers]
        self._textures = [p3d.Texture("eye") for _ in EYES]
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

    def draw(self, view: View, *, keep: bool = False) -> float:
        self.stage.show(view)
        self.frame_done()
        self._submitting = self._runtime.has_focus
        self._graphics.engine.render_frame()
        if self._failure:
            raise self._failure
        shown = self._runtime.photon_time()
        if self._thumbnail:
            self.glimpse = self._thumbnail.after_frame()
        if self._mirror:
            for command in self._mirror.update(self.fault):
                self._setup.controls.send(command)
        # Waiting last lets the next view be made from the same moment as its head pose.
        self._next_frame()
        self._tally_drops(shown)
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

    def _next_frame(self) -> None:
        runtime = self._runtime
        runtime.wait_for_frame()
        self.fault = runtime.fault
        if runtime.head is not None:
            self._head.set_mat(runtime.head * self._from_room)
        if runtime.eyes_moved:
            runtime.eyes_moved = False
            for eye, camera in zip(EYES, self._cameras, strict=True):
                camera.set_mat(runtime.eye_to_head(eye))
                runtime.fit_lens(eye, camera.node().get_lens())

    def _submit(self, _: p3d.CallbackData) -> None:
        if not self._submitting:
            return
        objects = self._gsg.get_prepared_objects()
        names = [t.prepare_now(0, objects, self._gsg).get_native_id() for t in self._textures]
        try:
            self._runtime.submit(names)
        except SessionEndedError as error:  # it cannot pass through Panda3D's C++
            self._failure = error

    def _tally_drops(self, now: float) -> None:
        self._frames += 1
        self._dropped += self._runtime.newly_dropped_frames()
        if now >= self._tally_due:
            self.post(Event(now, FrameCount(self._frames, self._dropped)))
            self._tally_due, self._frames, self._dropped = now + _TALLY_EVERY, 0, 0
