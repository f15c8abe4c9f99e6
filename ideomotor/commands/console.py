from typing import Annotated

import typer

from ideomotor.commands.options import DataFolder


def console(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="By default, any that is free.")
    ] = 0,
    data: DataFolder = None,
    browser: Annotated[bool, typer.Option(help="Opens the page in the usual browser.")] = True,
) -> None:
    """Open the therapist's console. Prints its address, which works on this computer only."""
    from foundation.folders import data_folder
    from ideomotor.console.server import serve

    serve(data or data_folder(), port, browser=browser)
