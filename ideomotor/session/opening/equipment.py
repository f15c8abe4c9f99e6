"""Opening all that a session drives, besides its amplifier."""

from collections.abc import Callable
from contextlib import ExitStack, closing

from bci.eeg.fitted.fitting import Fitter, FitWorker
from devices.actuators import Actuators
from devices.markers.outputs import open_markers
from devices.sound_devices import NoSoundError
from devices.vibrators.vibrator import open_vibrator
from foundation.clock import Clock
from foundation.errors import UserError
from foundation.events import Event
from game.audio.output import SoundCard
from game.audio.script import render_script
from game.audio.soundtrack import Soundtrack
from game.controls import TerminalKeys
from game.directing.stimuli import Stimuli
from game.displays.display import DisplaySetup, open_display
from game.displays.saved_frames import FrameSaver
from ideomotor.session.attending.attendant import Attendant
from ideomotor.session.planning.plan import Plan
from ideomotor.terminal import someone_is_typing
from protocols.schema import FITTED_DECODERS


class Equipment:
    """Each part is closed by the stack, so a failure halfway leaves nothing open."""

    def __init__(
        self,
        plan: Plan,
        texts: frozenset[str],
        clock: Clock,
        attendant: Attendant,
        stack: ExitStack,
    ) -> None:
        steps, patient = plan.timeline.every_step, plan.patient
        controls, tell = attendant.controls, attendant.tell
        # Before any sound: a headset's runtime changes the default output as it starts.
        looks = DisplaySetup(
            frozenset(step.scene for step in steps) | {"black", "cross"},
            patient.appearance,
            patient.text_shift,
            controls,
            clock,
            texts,
            plan.rig.headset.wear_sensor,
            attendant.wants_glimpses,
        )
        self.display = stack.enter_context(closing(open_display(plan.display, looks)))
        self.actuators = stack.enter_context(closing(Actuators()))
        vibrator = open_vibrator(plan.vibrator, clock) if plan.vibrator else None
        if vibrator:
            self.actuators.add(vibrator)
        phases = [(step.condition, step.phase) for step in steps]
        self.trigger_codes = open_markers(plan.rig.markers, clock, phases, self.actuators)
        self.card = None if plan.fast else _open_sound_card(plan, clock, stack, tell)
        soundtrack = _soundtrack(plan, self.card, tell)
        self.stimuli = Stimuli(soundtrack, vibrator, self.card, self.actuators)
        # The first version of the rule, which a resumed session may have, fits `default` too.
        fits = plan.protocol.scoring.decoder in (*FITTED_DECODERS, plan.resumes and "default")
        in_worker = fits and not plan.fast
        self.fitter = stack.enter_context(closing(FitWorker() if in_worker else Fitter()))
        self.frames = stack.enter_context(closing(FrameSaver(plan.frames))) if plan.frames else None
        self.keys = self.display.keys
        if not self.keys and not plan.fast and someone_is_typing():
            self.keys = stack.enter_context(closing(TerminalKeys(controls))).HELP

    def report_to(self, post: Callable[[Event], None]) -> None:
        self.display.report_to(post)
        if self.card:
            self.card.post = post
        self.actuators.report_to(post)


def _open_sound_card(
    plan: Plan, clock: Clock, stack: ExitStack, tell: Callable[[str], None]
) -> SoundCard | None:
    try:
        return stack.enter_context(closing(SoundCard(plan.rig.sound.device, clock)))
    except NoSoundError as error:
        if plan.rig.sound.device:
            raise UserError(f"The rig asks for sound, but {error}") from None
        tell(f"There is no sound, so no cue will be heard: {error}")
        return None


def _soundtrack(plan: Plan, card: SoundCard | None, tell: Callable[[str], None]) -> Soundtrack:
    if plan.fast:
        return Soundtrack()
    # Rendered even with no card, so that a trial run at a desk shows what is wrong with the cues.
    script = render_script(plan.protocol, plan.timeline)
    for warning in script.warnings:
        tell(warning)
    return Soundtrack(
        card.mixer if card else None, script.clips, effects=plan.protocol.feedback.sounds
    )
