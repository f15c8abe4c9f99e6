"""Commands that check, list or print protocols and recipes."""

import json
from collections import Counter
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from foundation.settings.document import MAX_BYTES
from foundation.text_files import read_text
from ideomotor.commands.options import Overrides, ProtocolName, Seed
from ideomotor.terminal import printable, tell

if TYPE_CHECKING:
    from protocols.timeline import Timeline


def check(
    protocol: ProtocolName,
    as_json: Annotated[bool, typer.Option("--json", help="Prints the whole timeline.")] = False,
    seed: Seed = None,
    overrides: Overrides = None,
    voice: Annotated[
        bool, typer.Option("--voice", help="Also renders the cues, and checks that each fits.")
    ] = False,
) -> None:
    """Check a protocol, and show what it will do."""
    from analysis.recipes.loading import check_recipe
    from foundation.settings.library import split_overrides
    from foundation.settings.units import describe_duration
    from protocols.loading import load_protocol
    from protocols.timeline import compile_timeline

    checked = load_protocol(protocol, split_overrides(overrides)[0])
    check_recipe(checked.recipe)
    timeline = compile_timeline(checked, seed or 0)
    if voice:
        from game.audio.script import render_script

        for warning in render_script(checked, timeline).warnings:
            tell(warning)
    if as_json:
        steps = [step.summary() for step in timeline.steps]
        print(json.dumps({"duration": timeline.duration, "timeline": steps}))
        return
    print(
        printable(f"{checked.title}: no problems. It lasts {describe_duration(timeline.duration)}.")
    )
    _print_blocks(timeline)
    printed = {step.block for step in timeline.steps}
    for step in {s.block: s for s in timeline.possible if s.only_if or s.skip_if}.values():
        if not step.only_if:
            rule = f"is left out if {step.skip_if}"
        elif step.block in printed:
            rule = f"also has trials of '{step.condition}' when {step.only_if}"
        else:
            rule = f"runs only when {step.only_if}"
        print(f"The block '{step.block}' {rule}.")
    scored = {step.condition for step in timeline.steps if step.measure == "effort"}
    unshown = scored - {step.condition for step in timeline.steps if step.movement == "result"}
    for condition in sorted(map(str, unshown)) if checked.feedback.score else ():
        print(f"The patient will not see the score of '{condition}': it shows no 'result'.")
    if timeline.needs_stored_assessment:
        print("Its scores rest on the patient's stored assessment.")


def _print_blocks(timeline: "Timeline") -> None:
    from foundation.settings.units import describe_duration

    for block, grouped in groupby(timeline.steps, key=lambda step: step.block):
        steps = list(grouped)
        trials = {step.trial: step.condition for step in steps if step.trial}
        parts = [f"{count} x {name}" for name, count in Counter(trials.values()).items()]
        parts += [
            f"a break of {describe_duration(s.duration)}" for s in steps if s.scene == "break"
        ]
        length = describe_duration(sum(step.duration for step in steps))
        print(f"  {block} ({length}): {', '.join(parts) or 'no trials'}")


def protocols(
    name: Annotated[str | None, typer.Argument(help="Prints this protocol's YAML.")] = None,
) -> None:
    """List the built-in protocols, or print one."""
    from protocols.loading import PROTOCOLS, load_protocol
    from protocols.timeline import compile_timeline

    if name:
        _print_file(PROTOCOLS.find(name))
        return
    for builtin in PROTOCOLS.names():
        protocol = load_protocol(builtin)
        length = compile_timeline(protocol, 0).length
        print(f"{builtin:<23}{length:>12}  {protocol.title}")


def recipes(
    name: Annotated[
        str | None, typer.Argument(metavar="[RECIPE]", help="Checks this one and prints it.")
    ] = None,
) -> None:
    """List the built-in recipes, or print one to start your own from."""
    from analysis.recipes.loading import RECIPES, load_recipe

    if name:
        load_recipe(name)
        _print_file(RECIPES.find(name))
        return
    for built_in in RECIPES.names():
        print(f"{built_in:<16}{load_recipe(built_in).description}")


def _print_file(path: Path) -> None:
    # As bytes, so that `> mine.yaml` gives UTF-8 whatever the console's code page.
    typer.echo(read_text(path, max_bytes=MAX_BYTES).encode(), nl=False)


def schema() -> None:
    """Print the JSON Schema of protocols, for other editors."""
    from ideomotor.console.editing.json_schema import schema_text

    print(schema_text(), end="")
