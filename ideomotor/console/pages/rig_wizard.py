"""From a live stream to a saved rig, in three steps."""

from nicegui import ui

from foundation.channels import SIDES, muscle_channel
from foundation.errors import UserError
from foundation.lsl import Network
from foundation.montage import Pair
from ideomotor.console.background import LSL
from ideomotor.console.editing.drafts import with_setting
from ideomotor.console.frame import title
from ideomotor.console.widgets import Notice, box, button, card, choices, field, heading, quiet
from ideomotor.console.workspace import Workspace
from ideomotor.readiness.streams import FoundStream, look_for_streams, network_of, rig_text

_NETWORKS = {"this machine": "This computer", "lab": "The lab's network"}
_UNITS = {"": "As the stream says", "uV": "Microvolts", "mV": "Millivolts", "V": "Volts"}
_MAINS = {"50 Hz": "50 Hz", "60 Hz": "60 Hz", "both": "Not sure"}
_MUSCLES = {"FPL": "flexor pollicis longus", "FCR": "flexor carpi radialis"}


class RigWizard:
    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._streams: list[FoundStream] = []
        self._looked_on = Network()
        title("Add a rig", ("Rigs", "/rigs"))
        with card("1. Choose the amplifier's stream"):
            with box("bar spread"):
                self._network = choices("Look on", _NETWORKS, "this machine")
                self._peers = field(
                    ui.input("Also ask these computers", placeholder="Name or address")
                )
                self._peers.on("keydown.enter", self._look)
                self._again = button("Look again", self._look, "refresh")
            self._found = Notice()
            self._chosen = ui.radio({}, on_change=self._ask_about_it)
        self._steps = box("stack")
        self._network.on_value_change(self._look)
        ui.timer(0, self._look, once=True)

    async def _look(self) -> None:
        self._again.props("loading")
        self._chosen.set_options({}, value=None)
        with self._found.on_mistake():
            self._looked_on = network_of(self._network.value, self._peers.value)
            found = await LSL[self._looked_on].run(look_for_streams, self._looked_on)
            self._streams = [stream for stream in found if stream.sampled]
            if not self._streams:
                raise UserError("No stream is in sight. Start the amplifier's LSL program.")
            options = {at: stream.words for at, stream in enumerate(self._streams)}
            self._chosen.set_options(options, value=0 if len(options) == 1 else None)
        self._again.props(remove="loading")

    def _ask_about_it(self) -> None:
        self._steps.clear()
        if self._chosen.value is None:
            return
        stream = self._streams[self._chosen.value]
        with self._steps:
            with card("2. Say what is plugged in"):
                self._add_channels(stream)
                self._add_muscles(stream)
            with card("3. Save it"):
                with box("fields"):
                    self._name = field(ui.input("Name", placeholder="Such as: Ward 3"))
                    self._unit = field(ui.select(_UNITS, label="Unit", value=""))
                    self._mains = field(ui.select(_MAINS, label="Mains", value="both"))
                self._notice = Notice()
                with box("bar end"):
                    button("Save rig", lambda: self._save(stream), "save", "main")

    def _add_channels(self, stream: FoundStream) -> None:
        quiet(
            "Give each EEG input its place on the head, such as C3. One left empty keeps its "
            "usual name, and is only recorded if that is no place or muscle."
        )
        with box("fields small"):
            self._labels = [
                field(ui.input(f"Input {number}", placeholder=channel.label)).props("dense")
                for number, channel in enumerate(stream.channels, 1)
            ]

    def _add_muscles(self, stream: FoundStream) -> None:
        heading("Muscles", 3)
        quiet("Leave these empty if there is no EMG, or if it comes with names such as FCR_L.")
        inputs = {number: f"Input {number}" for number in range(1, len(stream.channels) + 1)}
        self._pairs = {}
        with box("split even"):
            for side in SIDES:
                with box("stack"):
                    for muscle, name in _MUSCLES.items():
                        labels = (f"{side.capitalize()} {name}", "Measured against")
                        with box("fields"):
                            self._pairs[muscle_channel(muscle, side)] = [
                                field(ui.select(inputs, label=label, clearable=True)).props("dense")
                                for label in labels
                            ]
        others = [other.name for other in self._streams if other is not stream]
        self._second = field(ui.select(others, label="A second stream, for EMG", clearable=True))
        self._second.visible = bool(others)

    def _wiring(self, stream: FoundStream) -> tuple[list[str], dict[str, Pair]]:
        names = [label.value.strip() for label in self._labels]

        def name_of(number: int) -> str:
            names[number - 1] = (
                names[number - 1] or stream.channels[number - 1].label or f"E{number}"
            )
            return names[number - 1]

        pairs: dict[str, Pair] = {
            muscle: (name_of(electrode.value), against.value and name_of(against.value))
            for muscle, (electrode, against) in self._pairs.items()
            if electrode.value
        }
        return names if any(names) else [], pairs

    def _save(self, stream: FoundStream) -> None:
        with self._notice.on_mistake():
            key = self._space.rigs.new_key(self._name.value)
            names, pairs = self._wiring(stream)
            text = rig_text(
                stream,
                title=self._name.value.strip(),
                channels=names,
                unit=self._unit.value,
                emg=pairs,
                mains=self._mains.value,
                network=self._looked_on,
            )
            if self._second.value:
                text = with_setting(text, ("streams", "emg", "name"), self._second.value)
            self._space.rigs.write(key, text)
            self._space.remember_rig(key)
            ui.navigate.to("/rigs")
