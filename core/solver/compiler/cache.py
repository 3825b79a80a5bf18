"""The decorators for compiled code. A kernel's machine code is cached on disk, in `store`.

Kernels never allocate, so reference counting is off; that makes tuples of arrays free to pass around.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from core.solver.compiler import store

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# Casts within kernels. They keep indices unsigned, and keep numba from compiling a routine anew for each
# constant or width that it is called with. To the type checker they all give an int.
int64: Callable[[Any], int] = cast(Any, np.int64)
uint32: Callable[[Any], int] = cast(Any, np.uint32)
uint64: Callable[[Any], int] = cast(Any, np.uint64)


def kernel(function: F) -> F:
    """Called from Python, without the GIL."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    store.attach(dispatcher)
    return cast(F, dispatcher)


def routine(function: F) -> F:
    """Called from compiled code only."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Called from compiled code only, and small or hot enough to be copied into each caller."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def compile_for(function: Any, arguments: list[Any]) -> None:
    """Readies a kernel for arguments like these. Others are then converted or refused, never compiled for."""
    function.disable_compile(False)
    function.compile(signature_of(arguments))
    function.disable_compile()


def is_missing_from_cache(function: Any, arguments: list[Any]) -> bool:
    """Whether `compile_for` would have to compile."""
    signature = signature_of(arguments)
    return signature not in function.signatures and not store.holds(function, signature)


def signature_of(arguments: list[Any]) -> tuple[Any, ...]:
    return tuple(map(numba.typeof, arguments))
