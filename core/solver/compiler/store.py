"""The kernels' machine code on disk, in the user's cache folder, or shipped in a bundle.

numba's own cache lies beside the source, which may be read-only or move. It misses edits to other files, and
runs damaged code. Here an entry is named after all that went into it, and begins with its own checksum.
Loading an entry runs it, so none is loaded that another user could have written.

Reading and writing an entry takes parts of numba that are not public. So any failure counts as a miss: with a
numba that has changed them, the kernels are compiled at each start.
"""

import os
import pickle
import re
import shutil
import stat
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

import numba
import numpy as np
from platformdirs import user_cache_path

from core.solver.compiler.digest import source_digest

FOLDER = Path(os.environ.get("FJSP_CACHE") or user_cache_path("fjsp-desktop", appauthor=False)).absolute()
SHIPPED = Path(__file__).with_name("shipped")
"""Only a bundle has it. It is a part of the program, and trusted like the rest."""
SHIPPED_PROCESSORS = (
    ("x86-64-v3", "+avx,+avx2,+bmi,+bmi2,+cx16,+f16c,+fma,+lzcnt,+movbe,+popcnt,+sse4.2,+xsave"),
    ("generic", "+sse2"),
)
"""LLVM's name for each kind, and the features that a processor needs to run its code. The faster is first."""
KEPT_DAYS = 90
_CHECKSUM_BYTES = sha256().digest_size


def attach(kernel: Any) -> None:
    """Has a kernel load and save its machine code here, if this numba allows that."""
    with suppress(Exception):
        kernel._cache = _Store(kernel)


def contains(kernel: Any, signature: tuple[Any, ...]) -> bool:
    """Whether there is an undamaged entry for this processor, this Python and these libraries."""
    try:
        return kernel._cache.read(signature) is not None
    except Exception:
        return False


def entry_of(kernel: Any, signature: tuple[Any, ...]) -> Path:
    """Gives the kernel's file in the user's cache. Call it only if `can_keep` is true."""
    return kernel._cache.own_path(signature)


def can_keep(kernel: Any) -> bool:
    """Whether the kernel, once compiled, could be saved."""
    if not isinstance(getattr(kernel, "_cache", None), _Store):
        return False
    # Not by `tempfile`, which on Windows retries almost for ever in a folder that it may not write to.
    probe = FOLDER / "kernels" / source_digest() / f"{uuid4().hex}.tmp"
    try:
        _write(probe, b"")
        probe.unlink()
    except OSError:
        return False
    return True


class _Store:
    """Stands in for a dispatcher's cache, and leaves all but loading and saving to the one it replaces."""

    def __init__(self, kernel: Any) -> None:
        from numba.core.compiler import CompileResult
        from numba.core.serialize import dumps

        self._replaced = kernel._cache
        self._context = kernel.targetctx
        self._reduce = CompileResult._reduce
        self._rebuild = CompileResult._rebuild
        self._dumps = dumps
        self._name = kernel.py_func.__name__
        self._module = kernel.py_func.__module__
        self._source = source_digest()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._replaced, name)

    def read(self, signature: tuple[Any, ...]) -> bytes | None:
        for entry in self._entries(signature):
            code = entry[_CHECKSUM_BYTES:]
            if sha256(code).digest() == entry[:_CHECKSUM_BYTES]:
                return code
        return None

    def _entries(self, signature: tuple[Any, ...]) -> Iterator[bytes]:
        """Those that this processor can run."""
        system, _processor, features = self._context.codegen().magic_tuple()
        for name, needed in SHIPPED_PROCESSORS:
            if SHIPPED.is_dir() and set(needed.split(",")) <= set(features.split(",")):
                with suppress(OSError):
                    yield (SHIPPED / self._file_name(signature, (system, name, needed))).read_bytes()
        path = self.own_path(signature)
        with suppress(OSError), path.open("rb") as file:
            if _is_private(os.fstat(file.fileno())) and _is_private(path.parent.lstat()):
                yield file.read()

    def load_overload(self, signature: tuple[Any, ...], *_others: Any, **_named: Any) -> Any:
        with suppress(Exception):
            if code := self.read(signature):
                # Kernels never allocate, so numba's runtime, which is slow to set up, is not needed for this.
                return self._rebuild(self._context, *pickle.loads(zlib.decompress(code)))
        return None

    def save_overload(self, signature: tuple[Any, ...], result: Any, *_others: Any, **_named: Any) -> None:
        with suppress(Exception):
            if not result.library.has_dynamic_globals:  # those are addresses within this process
                code = zlib.compress(self._dumps(self._reduce(result)))
                _write(self.own_path(signature), sha256(code).digest() + code)
                _remove_old_folders()

    def own_path(self, signature: tuple[Any, ...]) -> Path:
        processor = self._context.codegen().magic_tuple()
        return FOLDER / "kernels" / self._source / self._file_name(signature, processor)

    def _file_name(self, signature: tuple[Any, ...], processor: tuple[str, ...]) -> str:
        versions = (sys.version, numba.__version__, np.__version__)
        switches = [os.environ.get(name) for name in ("NUMBA_BOUNDSCHECK", "NUMBA_OPT")]
        types = [_described(each) for each in signature]
        key = repr((self._source, self._module, processor, versions, switches, types))
        return f"{self._name}-{sha256(key.encode()).hexdigest()[:24]}.bin"


def _remove_old_folders() -> None:
    """Those of other source. A recent one may serve a second installation."""
    for old in (FOLDER / "kernels").iterdir():
        is_ours = re.fullmatch(r"[0-9a-f]{16}|\w+-[0-9a-f]{24}\.bin", old.name)
        is_old = time.time() - old.stat().st_mtime > KEPT_DAYS * 86400
        if is_ours and is_old and old.name != source_digest():
            if old.is_dir():
                shutil.rmtree(old)
            else:
                old.unlink()


def _described(kind: Any) -> str:
    """A type's name leaves out the names of a named tuple's fields."""
    members = [_described(each) for each in getattr(kind, "types", ())]
    return f"{kind} {list(getattr(kind, 'fields', ()))} {' '.join(members)}"


def _is_private(status: os.stat_result) -> bool:
    """Whether only this user, or root, can write it. On Windows the user's cache folder sees to that."""
    if not hasattr(os, "geteuid"):
        return True
    return status.st_uid in (0, os.geteuid()) and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    if not _is_private(path.parent.lstat()):
        if path.parent.is_symlink() or path.parent.stat().st_uid != os.geteuid():
            raise PermissionError(path.parent)
        path.parent.chmod(0o700)
    unfinished = path.with_name(f"{uuid4().hex}.tmp")
    try:
        unfinished.touch(0o600, exist_ok=False)
        unfinished.write_bytes(data)
        os.replace(unfinished, path)
    finally:
        unfinished.unlink(missing_ok=True)
