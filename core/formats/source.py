"""A file's bytes, within the limits on size, and the way that every reader refuses."""

import os
import re
from pathlib import Path
from typing import BinaryIO, NoReturn

from core.i18n import _
from core.model.limits import size_faults
from core.model.problems import InputError, Problem

FilePath = str | os.PathLike[str]
MAX_BYTES = 100_000_000
MAX_OWN_BYTES = 500_000_000
"""For a file that we wrote: room for a workbook of `MAX_CELLS`, or a large shop with many kept plans."""
MAX_CELLS = 10_000_000
MAX_ROWS = 300_000
MAX_COLUMNS = 2_500
"""Of one sheet, unless we wrote it: room for the most machines, and for the most operations."""
MAX_PROBLEMS = 200
HEAD_BYTES = 1000
_CHUNK_BYTES = 2**18
_OWN_HEAD = re.compile(rb'\A\{\s*"format": "fjsp-|<t>fjsp-workbook</t>')


def refuse(place: str, cause: str, /, **fields: object) -> NoReturn:
    """Raises InputError for one problem. `fields` are filled into `cause`."""
    raise InputError([Problem(place, cause.format(**fields) if fields else cause)])


def read_at_most(file: BinaryIO, most: int) -> bytes:
    """Reads up to `most` bytes. `file.read(most)` would first take all that memory, slowly on Windows."""
    chunks = []
    while chunk := file.read(min(most, _CHUNK_BYTES)):
        chunks.append(chunk)
        most -= len(chunk)
    return b"".join(chunks)


def read_bytes(path: FilePath) -> bytes:
    """Returns a file's bytes. Raises InputError if it is missing, unreadable, empty or too large."""
    name = Path(path).name or os.fspath(path)
    try:
        with open(path, "rb") as file:
            head = file.read(HEAD_BYTES)
            check_bytes(name, os.fstat(file.fileno()).st_size, head)
            data = head + read_at_most(file, _most_bytes(head))
    except FileNotFoundError:
        refuse(os.fspath(path), _("there is no such file"))
    except OSError as error:
        refuse(name, _("the file cannot be read: {reason}"), reason=error.strerror)
    check_bytes(name, len(data), head)
    if not data.removeprefix(b"\xef\xbb\xbf").strip():
        refuse(name, _("the file is empty"))
    return data


def check_bytes(name: str, size: int, head: bytes = b"") -> None:
    """Refuses a file that is too large. `head`, its beginning or its first texts, tells if it is ours."""
    if size > (limit := _most_bytes(head)):
        refuse(name, _("the file, unpacked, is larger than the limit of {limit} MB"), limit=limit // 10**6)


def _most_bytes(head: bytes) -> int:
    return MAX_OWN_BYTES if is_own(head) else MAX_BYTES


def is_own(head: bytes) -> bool:
    """Whether we wrote the file, by how it begins or by a workbook's first texts."""
    return _OWN_HEAD.search(head[:HEAD_BYTES]) is not None


def check_shape(name: str, rows: int = 0, columns: int = 0) -> None:
    """Refuses a sheet with too many filled rows, or with too many filled cells in a row."""
    if rows > MAX_ROWS:
        cause = _("a table has more than the limit of {limit:,} rows; export only the open orders")
        refuse(name, cause, limit=MAX_ROWS)
    if columns > MAX_COLUMNS:
        refuse(name, _("a table has more than the limit of {limit:,} columns"), limit=MAX_COLUMNS)


def check_cells(name: str, cells: int) -> None:
    """Refuses tables that span too many cells."""
    if cells > MAX_CELLS:
        refuse(name, _("the tables span more than the limit of {limit:,} cells"), limit=MAX_CELLS)


def check_size(place: str, operations: int = 0, machines: int = 0, places: int = 0) -> None:
    """Refuses a shop with more of these than the limits allow."""
    if faults := size_faults(operations, machines, places):
        refuse(place, faults[0])


def line_place(line: int) -> str:
    """Names a line of a text file, for a message."""
    return _("Line {line}").format(line=line)


def is_json(path: FilePath) -> bool:
    """Whether the file is JSON, by its name or else by how it begins."""
    if Path(path).suffix.lower() == ".json":
        return True
    try:
        with open(path, "rb") as file:
            return (
                re.match(rb'[\s\xef\xbb\xbf\xff\xfe]*\{\s*"', file.read(200).replace(b"\0", b"")) is not None
            )
    except OSError:
        return False
