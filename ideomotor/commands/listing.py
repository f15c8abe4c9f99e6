"""Commands that list or print what is built in."""

from typing import Annotated

import typer


def protocols(
    name: Annotated[str | None, typer.Argument(help="Prints this protocol's YAML.")] = None,
) -> None:
    """List the built-in protocols, or print one."""
    from foundation.settings.document import MAX_BYTES
    from foundation.settings.units import describe_duration
    from foundation.text_files import read_text
    from protocols.loading import PROTOCOLS, load_protocol
    from protocols.timeline import compile_timeline

    if name:
        # As bytes, so that `> mine.yaml` gives UTF-8 whatever the console's code page.
        typer.echo(read_text(PROTOCOLS.find(name), max_bytes=MAX_BYTES).encode(), nl=False)
        return
    for builtin in PROTOCOLS.names():
        protocol = load_protocol(builtin)
        length = describe_duration(round(compile_timeline(protocol, 0).duration))
        print(f"{builtin:<23}{length:>12}  {protocol.title}")


def recipes(
    name: Annotated[
        str | None, typer.Argument(metavar="[RECIPE]", help="Checks this one and prints it.")
    ] = None,
) -> None:
    """List the built-in recipes, or print one to start your own from."""
    from analysis.recipes.loading import RECIPES, load_recipe
    from foundation.settings.document import MAX_BYTES
    from foundation.text_files import read_text

    if name:
        load_recipe(name)
        typer.echo(read_text(RECIPES.find(name), max_bytes=MAX_BYTES).encode(), nl=False)
        return
    for built_in in RECIPES.names():
        print(f"{built_in:<16}{load_recipe(built_in).description}")


def schema() -> None:
    """Print the JSON Schema of protocols, for other editors."""
    from ideomotor.console.editing.json_schema import schema_text

    print(schema_text(), end="")
