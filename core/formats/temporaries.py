"""The hidden files that a save writes first, and the removal of those that a killed save left."""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

ABANDONED_SECONDS = 3600
_NAME_LENGTH = 40
_SUFFIX = ".fjsp.tmp"


@contextmanager
def temporary_beside(target: Path) -> Iterator[Path]:
    """An empty file, marked as in use, and removed afterwards unless it was renamed.

    It is not made by `tempfile`, which on Windows retries almost for ever in an unwritable folder.
    """
    path = target.parent / f".{target.name[:_NAME_LENGTH]}.{uuid4().hex[:8]}{_SUFFIX}"
    try:
        with path.open("xb") as file:
            if sys.platform == "win32":
                file.close()  # Windows renames no open file
            else:
                with suppress(OSError):  # some network folders have no locks
                    _lock(file.fileno())
            yield path
    finally:
        with suppress(OSError):
            path.unlink()


def remove_abandoned(target: Path) -> None:
    """Those of `target` that no save is using, and any others of ours in its folder that are old."""
    # Release 1.0.0 ended them in ".tmp" alone.
    own = re.compile(rf"\.{re.escape(target.name[:_NAME_LENGTH])}\.[0-9a-f]{{8}}(\.fjsp)?\.tmp")
    with suppress(OSError):
        for name in os.listdir(target.parent):
            is_own, path = own.fullmatch(name), target.parent / name
            if is_own or (name.startswith(".") and name.endswith(_SUFFIX)):
                with suppress(OSError):
                    is_old = time.time() - path.stat().st_mtime > ABANDONED_SECONDS
                    if is_old or (is_own and _is_unused(path)):
                        path.unlink()


def _is_unused(path: Path) -> bool:
    """May raise OSError if it is in use. On Windows, removing it then fails instead."""
    if not path.is_file() or not path.stat().st_size:  # an empty one may be about to be locked
        return False
    with path.open("rb") as file:
        _lock(file.fileno())
    return True


def _lock(descriptor: int) -> None:
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
