"""Writing files so that a crash or a full disk leaves the old contents, and only their owner can read them."""

import contextlib
import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

from recognizer.errors import StarlingError

PARTIAL = ".partial"  # ends the name of a file that is still being written

_MOST_JSON_BYTES = 1_000_000


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is whole. Raises StarlingError if it cannot."""
    partial = None
    try:
        target = path.resolve()  # so that a symbolic link stays one
        handle, name = tempfile.mkstemp(PARTIAL, ".", target.parent)
        partial = Path(name)
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        with contextlib.suppress(FileNotFoundError):
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    except OSError as error:
        raise StarlingError(f"{path}: could not be saved ({error.strerror or error})") from None
    finally:
        if partial:
            partial.unlink(missing_ok=True)


def write_atomically(path: Path, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


def make_private_folder(path: Path) -> None:
    try:
        path.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise StarlingError(f"{path}: the folder could not be made ({error.strerror})") from None


def read_json(path: Path, required: Mapping[str, type]) -> dict[str, Any]:
    """A small JSON object that has these fields. Raises StarlingError, naming the file, if it is anything else."""
    try:
        with path.open("rb") as file:
            fields = json.loads(file.read(_MOST_JSON_BYTES))
    except OSError as error:
        raise StarlingError(f"{path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or any(type(fields.get(name)) is not kind for name, kind in required.items()):
        raise StarlingError(f"{path}: the file is damaged")
    return fields
