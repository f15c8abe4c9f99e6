from typing import Annotated

import typer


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
