"""The decorators for compiled code. A kernel's machine code is cached on disk, in `store`.

Kernels never allocate, so reference counting is off; that makes tuples of arrays free to pass around.
"""

from collections.abc import Callable
from threading import Lock
from typing import Any, TypeVar, cast

import numba
import numpy as np

from core.solver.compiler import store

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_loading = Lock()

# Casts within kernels. They keep indices unsigned, and keep numba from compiling a routine anew for each
# constant or width that it is called with. To the type checker they all give an int.
int64: Callable[[Any], int] = cast(Any, np.int64)
uint32: Callable[[Any], int] = cast(Any, np.uint32)
uint64: Callable[[Any], int] = cast(Any, np.uint64)


def kernel(function: F) -> F:
    """Compiles a function that Python calls. It runs without the GIL, and its machine code is cached."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    store.attach(dispatcher)
    return cast(F, dispatcher)


def routine(function: F) -> F:
    """Compiles a function that only compiled code calls."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Compiles a small or hot function into each of its compiled callers."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


@inline
def select(condition: bool, if_true: int, if_false: int) -> int:
    """Gives one of two numbers without a branch, for hot loops whose condition is hard to predict."""
    return if_false + condition * (if_true - if_false)


class Example:
    """A kernel, with the types of arguments like these."""

    def __init__(self, function: Any, *arguments: Any, variant: str = "") -> None:
        self.kernel = function
        self.signature = tuple(map(numba.typeof, arguments))
        self.name = f"{function.py_func.__module__}.{function.py_func.__name__}{variant}"
        self._is_loaded = False

    def is_loaded(self) -> bool:
        """Whether `load` has been called."""
        return self._is_loaded

    def is_cached(self) -> bool:
        """Whether `load` need not compile."""
        return self.signature in self.kernel.signatures or store.contains(self.kernel, self.signature)

    def load(self) -> None:
        """Readies the kernel for such arguments. Others are then converted or refused, never compiled for."""
        with _loading:
            self.allow_compiling()
            self.kernel.compile(self.signature)
            self.kernel.disable_compile()
        self._is_loaded = True

    def allow_compiling(self) -> None:
        """Lets a call compile the kernel for its own arguments."""
        self.kernel.disable_compile(False)
