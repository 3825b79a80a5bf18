"""Writing a file so that a failure, a kill or a power cut leaves a whole one, with the access that it had."""

import errno
import glob
import os
import shutil
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from time import sleep, time
from uuid import uuid4

from core.i18n import _

RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.75)
"""Virus scanners and search indexers hold a file for a moment after it is written."""
ABANDONED_SECONDS = 60
"""A temporary file that has not changed for so long was left by a save that was killed."""


def write_atomically(path: str | os.PathLike[str], data: bytes, *, private: bool = False) -> None:
    """Replaces the file whole or not at all, following a link. Raises OSError, naming `path`.

    A file keeps its group and permissions, and its owner where the system allows. A `private` one is for
    its owner alone.
    """
    with _naming(path):
        if _is_device(path):
            Path(path).write_bytes(data)
            return
        target = _changeable(path)
        with _temporary_beside(target, private or target.exists()) as temporary:
            with temporary.open("r+b") as file:
                if target.exists() and not private:
                    _take_over_access(target, temporary)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            _patiently(partial(os.replace, temporary, target))
        _sync_folder(target.parent)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raises the OSError that writing would, and changes nothing. It tries, as Windows tells no other way."""
    with _naming(path):
        if _is_device(path):
            return
        target = _changeable(path)
        with _temporary_beside(target, private=True):
            if target.exists():
                _patiently(lambda: os.close(os.open(target, os.O_WRONLY)))


def free_name_beside(path: Path) -> Path:
    """Returns a name that no file has yet, such as "plan (2).xlsx"."""
    number = 2
    while os.path.lexists(free := path.with_stem(f"{path.stem} ({number})")):
        number += 1
    return free


@contextmanager
def _naming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from error


def _is_device(path: str | os.PathLike[str]) -> bool:
    """Or a pipe. Neither must be replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _changeable(path: str | os.PathLike[str]) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    return target


def _patiently(attempt: Callable[[], object]) -> None:
    """The folder and the file are known to be writable, so a refusal means that the file is in use."""
    for pause in (0, *RETRY_SECONDS):
        sleep(pause)
        try:
            attempt()
            return
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
    cause = _("another program has the file open; close it in Excel, or wherever it is open, and try again")
    raise OSError(errno.EACCES, cause)


@contextmanager
def _temporary_beside(target: Path, private: bool) -> Iterator[Path]:
    """An empty file, removed afterwards unless it was renamed. What killed saves left is removed first.

    It is not made by `tempfile`, which on Windows retries almost for ever in an unwritable folder.
    """
    prefix = f".{target.name[:40]}."
    for old in target.parent.glob(f"{glob.escape(prefix)}*.fjsp.tmp"):
        with suppress(OSError):
            if time() - old.stat().st_mtime > ABANDONED_SECONDS:
                old.unlink()
    path = target.with_name(f"{prefix}{uuid4().hex[:8]}.fjsp.tmp")
    path.touch(0o600 if private else 0o666, exist_ok=False)
    try:
        yield path
    finally:
        with suppress(OSError):
            path.unlink()


def _take_over_access(target: Path, temporary: Path) -> None:
    """Gives the new file the old one's owner, group and permissions, as far as that is allowed."""
    old = target.stat()
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(temporary, owner, group)
    with suppress(OSError):
        shutil.copystat(target, temporary)  # on Linux, with the access control list
        os.utime(temporary)
        if temporary.stat().st_gid != old.st_gid:
            # Its new group must not gain what only the old group was allowed.
            as_for_others = (old.st_mode & stat.S_IRWXO) << 3
            temporary.chmod(stat.S_IMODE(old.st_mode) & ~stat.S_IRWXG | as_for_others)


def _sync_folder(folder: Path) -> None:
    """Makes the rename outlast a power cut. Windows and some network folders do not offer this."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError:
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno in (errno.EIO, errno.ENOSPC):
            raise
    finally:
        os.close(descriptor)
