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
