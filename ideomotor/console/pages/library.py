"""The lists of protocols and of rigs."""

from collections.abc import Callable
from typing import Any

from nicegui import ui

from foundation.errors import UserError
from ideomotor.console.frame import title
from ideomotor.console.shelves import Shelf
from ideomotor.console.widgets import address, box, button, chip, heading, quiet
from ideomotor.console.workspace import Workspace
from protocols.timeline import compile_timeline

_SOURCES = {"live": "Amplifier", "replayed": "Replay", "simulated": "Simulated"}


def protocols_page(space: Workspace) -> None:
    def tile(key: str) -> None:
        with ui.link(target=address("protocols", key)).classes("card tile"):
            try:
                protocol = space.protocols.load(key)
            except UserError:
                _tile(key, key, "Open it to see the problems.", "Has problems")
            else:
                length = compile_timeline(protocol, 0).length
                _tile(protocol.title, key, protocol.description, length)

    with title("Protocols"):
        button("JSON Schema", "/files/protocol.schema.json", "download", "quiet")
    _shelf(space.protocols, tile, "Open a built-in protocol, change it, and save it as a copy.")


def rigs_page(space: Workspace) -> None:
    def tile(key: str) -> None:
        with box("card tile"):
            try:
                rig = space.rigs.load(key)
            except UserError as error:
                _tile(key, key, str(error), "Has problems")
            else:
                streams = (
                    " or ".join(spec.names) or spec.source_id or f"a stream of type {spec.type}"
                    for spec in rig.streams.values()
                )
                source = _SOURCES[rig.origin]
                about = f"Looks for {', and '.join(streams)}." if rig.streams else ""
                _tile(rig.title, key, about + " With a vibrator." * bool(rig.vibrator), source)

    with title("Rigs"):
        button("Add a rig", "/rigs/new", "add", "main")
    _shelf(space.rigs, tile, "A rig says what is plugged in. Start the amplifier, then add one.")


def _shelf(shelf: Shelf[Any], tile: Callable[[str], None], if_empty: str) -> None:
    for name, keys in (("Your own", shelf.own()), ("Built in", shelf.library.names())):
        heading(name)
        if not keys:
            quiet(if_empty)
            continue
        with box("tiles"):
            for key in keys:
                tile(key)


def _tile(name: str, key: str, about: str, tag: str) -> None:
    heading(name, 3)
    ui.label(about).classes("grow")
    with box("bar spread"):
        quiet(key)
        chip(tag, "bad" if tag == "Has problems" else "plain")
