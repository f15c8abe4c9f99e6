from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ideomotor.commands.options import Channels, Rate, Unit, channel_names
from ideomotor.terminal import tell

_MOST_LISTED = 50


def export(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Sessions, patients, folders or files.")
    ],
    bids: Annotated[Path, typer.Option(metavar="DIR", help="A new folder for the data set.")],
    keep_notes: Annotated[
        bool, typer.Option("--keep-notes", help="Keeps annotations that might be remarks.")
    ] = False,
    unit: Unit = None,
    rate: Rate = None,
    channels: Channels = None,
) -> None:
    """Write a BIDS data set without names or dates."""
    from records.bids.export import export_bids
    from records.readers.load import load_recording

    load = partial(load_recording, unit=unit, sfreq=rate, channels=channel_names(channels))
    done = export_bids(paths, bids, load=load, keep_notes=keep_notes, tell=tell)
    tell("Keep this key, which the data set does not hold:")
    for source, name in done.key.items():
        tell(f"  {name} is {source}")
    if done.withheld:
        tell("These annotations might be remarks, and are called note-1, note-2 and so on:")
        for text in done.withheld[:_MOST_LISTED]:
            tell(f"  {text[:100]}")
        if len(done.withheld) > _MOST_LISTED:
            tell(f"  and {len(done.withheld) - _MOST_LISTED} more")
        tell("If none of them tells who the patient is, export again with --keep-notes.")
    for message in done.left_out:
        tell(f"Left out: {message}")
    print(bids.absolute())
    if done.left_out:
        raise typer.Exit(2)
