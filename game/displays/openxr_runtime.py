"""Whichever OpenXR runtime is the active one."""

import ctypes
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import panda3d.core as p3d

from foundation.clock import Clock
from foundation.errors import SessionEndedError, UserError
from foundation.wording import listed
from game.displays import openxr_platform
from game.displays.openxr_installed import installed_runtimes
from game.displays.openxr_library import opengl, xr
from game.displays.runtime import (
    TAKEN_OFF,
    UNFOCUSED,
    UNTRACKED,
    Eye,
    Runtime,
    from_y_up,
    graphics_card_advice,
)

_OPENGL, _PRESENCE = "XR_KHR_opengl_enable", "XR_EXT_user_presence"
_STEREO = xr.ViewConfigurationType.PRIMARY_STEREO
_ROOM = xr.ReferenceSpaceType.LOCAL  # the one that needs no room set-up
_State, _Event, _Flag = xr.SessionState, xr.StructureType, xr.SpaceLocationFlags
_VALID = _Flag.ORIENTATION_VALID_BIT.value | _Flag.POSITION_VALID_BIT.value  # a view's are the same
_FAULTS = {
    _State.FOCUSED: "",
    _State.VISIBLE: "a menu or another program is in front in the headset; close it",
    _State.SYNCHRONIZED: UNFOCUSED,
}
_ASLEEP = "the headset is asleep; wake it, and help the patient to put it on"
_SECOND = 10**9
_IMAGE_TIMEOUT = 10 * _SECOND
_IDLE_FRAME = 0.02  # seconds, while the runtime sets no pace
_TO_FOCUS = 5.0  # seconds that a runtime may take to bring a new program to the front


class OpenXR(Runtime):
    def __init__(self, clock: Clock, *, wear_sensor: bool) -> None:
        super().__init__(clock, wear_sensor=wear_sensor)
        self._instance = self._session = self._room = self._view = None
        self._title = "The OpenXR runtime"
        self._swapchains: list[tuple[Any, list[int]]] = []
        self._state = _State.UNKNOWN
        self._running = False
        self._worn = True  # a runtime that can tell does so as soon as the session begins
        self._frame: Any = None  # between its begin and its end
        self._views: Any = None
        self._period = _IDLE_FRAME
        self._refresh = math.inf  # nanoseconds
        self._last_shown: int | None = None
        self._dropped = 0
        self._origin_moves_at = math.inf
        try:
            self._connect()
        except BaseException as error:
            self.close()
            if isinstance(error, xr.XrException):
                raise UserError(self._advice(error)) from None
            raise

    @property
    def fault(self) -> str:
        if self._wear_sensor and not self._worn:
            return TAKEN_OFF
        return _FAULTS.get(self._state, _ASLEEP) or ("" if self.tracked else UNTRACKED)

    def try_out(self) -> tuple[bool, str]:
        return True, (
            f"{self._title} runs, with the headset '{self._headset}'. Whether that is worn and "
            f"tracked shows when the session starts.{_installed(at_least=2)}"
        )

    def start(self) -> None:
        try:
            self._open_session()
        except xr.XrException as error:
            raise UserError(
                f"{self._title} refuses to draw with OpenGL here ({_name(error)}). "
                f"{graphics_card_advice()}"
            ) from None
        # The focus comes only after some frames, and until then it would pass for a fault.
        deadline = self._clock.now() + _TO_FOCUS
        self.wait_for_frame()
        while self._state != _State.FOCUSED and self._clock.now() < deadline:
            self.submit([])
            self.wait_for_frame()

    def wait_for_frame(self) -> None:
        with self._ending_on_errors():
            self._take_events()
            if not self._running:
                self.tracked, self._last_shown = False, None
                self._clock.wait_until(self._clock.now() + _IDLE_FRAME)
                return
            frame = xr.wait_frame(self._session)
            with suppress(xr.FrameDiscarded):
                xr.begin_frame(self._session)
            self._frame = frame
            self._time(frame)
            self._locate(frame.predicted_display_time)

    def submit(self, textures: list[int]) -> None:
        frame, self._frame = self._frame, None
        if frame is None:
            return
        with self._ending_on_errors():
            shown = textures and frame.should_render and self._views
            layers = [ctypes.pointer(self._layer(textures))] if shown else []
            xr.end_frame(
                self._session, xr.FrameEndInfo(frame.predicted_display_time, layers=layers)
            )
            opengl.flush()

    def newly_dropped_frames(self) -> int:
        dropped, self._dropped = self._dropped, 0
        return dropped

    def close(self) -> None:
        """Each handle takes those below it along. A runtime that has died refuses both."""
        session, instance = self._session, self._instance
        self._session = self._instance = self._frame = None
        for destroy, handle in ((xr.destroy_session, session), (xr.destroy_instance, instance)):
            if handle is not None:
                with suppress(xr.XrException):
                    destroy(handle)

    def _connect(self) -> None:
        offered = {e.extension_name.decode() for e in xr.enumerate_instance_extension_properties()}
        if _OPENGL not in offered:
            raise UserError(
                "The active OpenXR runtime cannot show OpenGL. Make SteamVR the active one, under "
                f"Settings > OpenXR in SteamVR; or use --display vr.{_installed()}"
            )
        wanted = offered & {_OPENGL, _PRESENCE, openxr_platform.CLOCK_EXTENSION}
        self._tells_time = openxr_platform.CLOCK_EXTENSION in wanted
        self._instance = instance = xr.create_instance(
            xr.InstanceCreateInfo(
                application_info=xr.ApplicationInfo("Ideomotor"),
                enabled_extension_names=sorted(wanted),
            )
        )
        name = xr.get_instance_properties(instance).runtime_name.decode(errors="replace")
        self._title = f"The OpenXR runtime {name}"
        self._system = xr.get_system(instance)
        system = xr.get_system_properties(instance, self._system)
        self._headset = system.system_name.decode(errors="replace")
        self._measured = _VALID | _Flag.ORIENTATION_TRACKED_BIT.value
        if system.tracking_properties.position_tracking:
            self._measured |= _Flag.POSITION_TRACKED_BIT.value
        view = xr.enumerate_view_configuration_views(instance, self._system, _STEREO)[0]
        self.size = (view.recommended_image_rect_width, view.recommended_image_rect_height)

    def _open_session(self) -> None:
        # A runtime refuses the session unless this was asked first.
        xr.get_opengl_graphics_requirements_khr(self._instance, self._system)
        binding = openxr_platform.graphics_binding()
        details = xr.SessionCreateInfo(system_id=self._system, next=binding)
        self._session = session = xr.create_session(self._instance, details)
        self._room, self._view = (
            xr.create_reference_space(session, xr.ReferenceSpaceCreateInfo(kind))
            for kind in (_ROOM, xr.ReferenceSpaceType.VIEW)
        )
        if opengl.SRGB not in xr.enumerate_swapchain_formats(session):
            raise xr.SwapchainFormatUnsupportedError
        usage = xr.SwapchainUsageFlags
        shape = xr.SwapchainCreateInfo(
            usage_flags=usage.COLOR_ATTACHMENT_BIT | usage.TRANSFER_DST_BIT | usage.SAMPLED_BIT,
            format=opengl.SRGB, width=self.size[0], height=self.size[1],
            sample_count=1, face_count=1, array_size=1, mip_count=1,
        )  # fmt: skip
        for _ in range(2):
            swapchain = xr.create_swapchain(session, shape)
            images = xr.enumerate_swapchain_images(swapchain, xr.SwapchainImageOpenGLKHR)
            self._swapchains.append((swapchain, [image.image for image in images]))

    def _take_events(self) -> None:
        while True:
            try:
                event = xr.poll_event(self._instance)
            except xr.EventUnavailable:
                return
            match event._type:  # `type` raises for one that is newer than pyopenxr
                case _Event.EVENT_DATA_SESSION_STATE_CHANGED:
                    self._enter(xr.EventDataSessionStateChanged.from_buffer(event).state)
                case _Event.EVENT_DATA_INSTANCE_LOSS_PENDING:
                    raise SessionEndedError(f"{self._title} was closed.")
                case _Event.EVENT_DATA_USER_PRESENCE_CHANGED_EXT:
                    presence = xr.EventDataUserPresenceChangedEXT.from_buffer(event)
                    self._worn = bool(presence.is_user_present)
                case _Event.EVENT_DATA_REFERENCE_SPACE_CHANGE_PENDING:
                    change = xr.EventDataReferenceSpaceChangePending.from_buffer(event)
                    if change.reference_space_type == _ROOM:
                        self._origin_moves_at = change.change_time

    def _enter(self, state: Any) -> None:
        self._state = state
        match state:
            case _State.READY:
                xr.begin_session(self._session, xr.SessionBeginInfo(_STEREO))
                self._running = True
            case _State.STOPPING:  # it may become ready again, as when a headset wakes
                self._running = False
                xr.end_session(self._session)
            case _State.EXITING:
                raise SessionEndedError(f"{self._title} was closed, or told Ideomotor to quit.")
            case _State.LOSS_PENDING:
                raise SessionEndedError(f"{self._title} has lost the headset. Check its cables.")

    def _time(self, frame: Any) -> None:
        shown, period = frame.predicted_display_time, frame.predicted_display_period
        # A slow program is told a multiple of the display's own period.
        if 0 < period < self._refresh:
            self._refresh, self._period = period, period / _SECOND
        # OpenXR counts no drops, but they show as refreshes for which no frame was asked.
        if self._last_shown is not None:
            self._dropped += max(0, round((shown - self._last_shown) / self._refresh) - 1)
        self._last_shown = shown if frame.should_render else None
        ahead = 2 * self._period
        if self._tells_time:
            ahead = (shown - openxr_platform.runtime_now(self._instance)) / _SECOND
        self._scanout = self._clock.now() + ahead

    def _locate(self, time: int) -> None:
        head = xr.locate_space(self._view, self._room, time)
        found, views = xr.locate_views(self._session, xr.ViewLocateInfo(_STEREO, time, self._room))
        flags = head.location_flags.value & found.view_state_flags.value
        self.tracked = flags & self._measured == self._measured
        if flags & _VALID != _VALID:
            return  # the last views stay, and still say truly from where the picture is drawn
        self.head, self._views = _as_panda(head.pose), views
        from_room = p3d.invert(self.head)
        self.eyes = tuple(Eye(_as_panda(v.pose) * from_room, _tangents(v.fov)) for v in views)
        if time >= self._origin_moves_at:
            self.origin_moved, self._origin_moves_at = True, math.inf

    def _layer(self, textures: list[int]) -> Any:
        whole = xr.Rect2Di(extent=xr.Extent2Di(*self.size))
        views = []
        for texture, view, (swapchain, images) in zip(
            textures, self._views, self._swapchains, strict=True
        ):
            image = images[xr.acquire_swapchain_image(swapchain)]
            xr.wait_swapchain_image(swapchain, xr.SwapchainImageWaitInfo(_IMAGE_TIMEOUT))
            opengl.copy_texture(texture, image, self.size)
            xr.release_swapchain_image(swapchain)
            part = xr.SwapchainSubImage(swapchain, whole)
            views.append(xr.CompositionLayerProjectionView(view.pose, view.fov, part))
        return xr.CompositionLayerProjection(space=self._room, views=views)

    @contextmanager
    def _ending_on_errors(self) -> Iterator[None]:
        try:
            yield
        except xr.XrException as error:
            raise SessionEndedError(f"{self._title} stopped answering ({_name(error)}).") from None
        except opengl.OpenGLError:
            raise SessionEndedError(
                f"The picture cannot be handed to OpenXR, which takes OpenGL 4.3. "
                f"{graphics_card_advice()}"
            ) from None

    def _advice(self, error: Exception) -> str:
        if isinstance(error, xr.FormFactorUnavailableError | xr.FormFactorUnsupportedError):
            what = f"{self._title} finds no headset. Check its cables and its power"
        elif installed_runtimes():
            what = (
                f"No OpenXR runtime answers.{_installed()} Start the headset's own, and make it "
                "the active OpenXR runtime in its settings"
            )
        else:
            what = (
                "No OpenXR runtime is installed. Install the headset's own software (for a Vive, "
                "Steam and then SteamVR; on Linux, Monado also serves), and make it the active "
                "OpenXR runtime in its settings"
            )
        return f"{what}; or use --display window. (OpenXR says: {_name(error)}.)"


def _installed(at_least: int = 1) -> str:
    names = installed_runtimes()
    return f" Installed: {listed(names)}." if len(names) >= at_least else ""


def _name(error: Exception) -> str:
    return type(error).__name__


def _as_panda(pose: Any) -> p3d.Mat4:
    turn, place, matrix = pose.orientation, pose.position, p3d.Mat4()
    p3d.Quat(turn.w, turn.x, turn.y, turn.z).extract_to_matrix(matrix)
    matrix.set_row(3, p3d.Vec3(place.x, place.y, place.z))
    return from_y_up(matrix)


def _tangents(fov: Any) -> tuple[float, float, float, float]:
    tan = math.tan
    return tan(fov.angle_left), tan(fov.angle_right), tan(fov.angle_down), tan(fov.angle_up)
