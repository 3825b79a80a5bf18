"""Writing a file so that a failure or a kill leaves a whole one, and so that nobody loses access to it."""

import errno
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from time import sleep

from core.formats.temporaries import remove_abandoned, temporary_beside
from core.i18n import _

RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.75)
"""Virus scanners and search indexers hold a file for a moment after it is written."""


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Raises OSError, naming `path`. A link is followed. A file keeps its owner, group and permissions."""
    with _naming(path):
        if _is_device(path):
            Path(path).write_bytes(data)
            return
        target = _changeable(path)
        remove_abandoned(target)
        with temporary_beside(target) as temporary:
            with temporary.open("r+b") as file:
                may_replace = _take_over_access(target, temporary)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if may_replace:
                _patiently(partial(os.replace, temporary, target))
            else:
                _overwrite(target, data, temporary)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raises the OSError that writing would, and changes nothing. It tries, as Windows tells no other way."""
    with _naming(path):
        if _is_device(path):
            return
        target = _changeable(path)
        with temporary_beside(target):
            if target.exists():
                _patiently(lambda: os.close(os.open(target, os.O_WRONLY)))


def free_name_beside(path: Path) -> Path:
    """Such as "plan (2).xlsx"."""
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


def _take_over_access(target: Path, temporary: Path) -> bool:
    """Gives the new file the old one's owner, group and permissions. False if that is not allowed."""
    try:
        old = target.stat()
    except FileNotFoundError:
        return True
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(temporary, owner, group)
    with suppress(OSError):
        shutil.copystat(target, temporary)  # on Linux, with the access control list
        os.utime(temporary)
    new = temporary.stat()
    return (new.st_uid, new.st_gid) == (old.st_uid, old.st_gid)


def _overwrite(target: Path, data: bytes, temporary: Path) -> None:
    """Only a write in place keeps another user's file theirs. A whole copy lies beside it meanwhile."""
    old, copy = target.read_bytes(), free_name_beside(target)
    _patiently(lambda: os.close(os.open(target, os.O_WRONLY)))
    os.replace(temporary, copy)
    try:
        _fill(target, data)
    except OSError:
        _fill(target, old)  # if this fails too, the copy stays
        copy.unlink()
        raise
    with suppress(OSError):
        copy.unlink()


def _fill(path: Path, data: bytes) -> None:
    with path.open("r+b") as file:
        file.write(data)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())
