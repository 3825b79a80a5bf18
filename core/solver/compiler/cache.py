"""The decorators for compiled code, and its cache on disk.

Kernels never allocate, so reference counting is off; that makes tuples of arrays free to pass around.

numba's own cache lies beside the source, which may be read-only or move, and misses edits to other files.
Ours lies in the user's cache folder, under a digest of all the source that went into the kernel.
"""

import os
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_ROOT = Path(__file__).parents[3]

# Casts within kernels. They keep indices unsigned, and keep numba from compiling a routine anew for each
# constant or width that it is called with. To the type checker they all give an int.
int64: Callable[[Any], int] = cast(Any, np.int64)
uint32: Callable[[Any], int] = cast(Any, np.uint32)
uint64: Callable[[Any], int] = cast(Any, np.uint64)


def kernel(function: F) -> F:
    """Called from Python, without the GIL."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(OSError):  # with no folder to write to, it compiles at each start
        dispatcher._cache = _Cache(function)
    return cast(F, dispatcher)


def routine(function: F) -> F:
    """Called from compiled code only."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Called from compiled code only, and small or hot enough to be copied into each caller."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def compile_for(function: Any, arguments: list[Any]) -> None:
    """Readies a kernel for arguments like these. Others are then converted or refused, never compiled for."""
    function.compile(tuple(map(numba.typeof, arguments)))
    function.disable_compile()


def is_missing_from_cache(function: Any) -> bool:
    folder = function._cache.cache_path
    return folder is not None and not any(Path(folder).glob(f"*.{function.__name__}-*.nbi"))


@cache
def _digest(module: str) -> str:
    source = _ROOT.joinpath(*module.split(".")).with_suffix(".py").read_text("utf-8")
    imported = re.findall(r"^from (core\.solver\.[\w.]+) import", source, re.MULTILINE)
    return sha256("".join([numba.__version__, source, *map(_digest, imported)]).encode()).hexdigest()[:16]


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file, self._digest = file, _digest(function.__module__)
        root = os.environ.get("FJSP_CACHE") or user_cache_path("fjsp-desktop", appauthor=False)
        self._folder = Path(root, "kernels", self._digest)
        self._folder.mkdir(parents=True, exist_ok=True)
        if not any(self._folder.iterdir()):  # a full one may well be read-only
            tempfile.TemporaryFile(dir=self._folder).close()

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return "0"


class _Store(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):
    _impl_class = _Store

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged entry can fail in any way; compiling anew replaces it
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, result)
