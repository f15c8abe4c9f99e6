from pathlib import Path
from typing import Annotated

import typer

from foundation.errors import UserError
from ideomotor.commands.options import DataFolder


def support(
    file: Annotated[
        Path | None, typer.Argument(help="A new file, or a folder. By default, this folder.")
    ] = None,
    data: DataFolder = None,
) -> None:
    """Write a file with versions, devices and logs, and nothing about a patient."""
    from foundation.folders import data_folder
    from ideomotor.support.writing import support_name, support_text

    file = (file or Path()).absolute()
    if file.is_dir():
        file /= support_name()
    elif file.exists():
        raise UserError(f"{file} exists already. Give a new name.")
    text = support_text(data or data_folder())
    try:
        file.write_text(text, encoding="utf-8")
    except OSError as error:
        raise UserError(f"Cannot write {file}: {error.strerror}.") from None
    print(file)
