"""What the recipes' commands share."""

import functools
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from recognizer.errors import StarlingError

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
NEW_FOLDER = click.Path(file_okay=False, path_type=Path)
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
NEW_FILE = click.Path(dir_okay=False, path_type=Path)


def report(line: str) -> None:
    click.echo(f"{time.strftime('%H:%M:%S')} {line}", err=True)


def explained(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input ends the command with one line."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            command(**arguments)
        except (StarlingError, OSError) as error:
            raise click.ClickException(str(error)) from None

    return run
