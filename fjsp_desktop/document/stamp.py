"""Tells whether someone else has written a file."""

from pathlib import Path
from typing import NamedTuple


class Stamp(NamedTuple):
    """A file's date and size, which change when it is written."""

    modified_ns: int
    size: int


def stamp_of(path: Path) -> Stamp | None:
    """Returns the file's stamp, or None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_mtime_ns, status.st_size)
