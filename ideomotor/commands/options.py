"""Arguments that several commands share."""

import re
from pathlib import Path
from typing import Annotated

import typer

ProtocolName = Annotated[
    str, typer.Argument(metavar="PROTOCOL", help="A built-in protocol's name, or a YAML file.")
]
Seed = Annotated[
    int | None, typer.Option(min=0, help="Fixes the order of trials and the simulated patient.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Changes a setting, as in scoring.rule=published."
    ),
]
DataFolder = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where patients and sessions are kept.")
]
Fast = Annotated[bool, typer.Option("--fast", help="Runs on a virtual clock, without sound.")]
Frames = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Saves a PNG from the middle of each phase.")
]
Unit = Annotated[
    str | None, typer.Option(metavar="V|mV|uV", help="For a recording that does not say it.")
]
Rate = Annotated[
    float | None, typer.Option(metavar="HZ", help="For a recording that does not say it.")
]
Channels = Annotated[
    str | None,
    typer.Option(metavar="C3,Cz,C4", help="For a recording that does not name its channels."),
]


def channel_names(text: str | None) -> tuple[str, ...] | None:
    """The value of --channels, as a list."""
    if text is None:
        return None
    return tuple(name.strip() for name in re.split("[,;，；、]", text.strip(" ,")))
