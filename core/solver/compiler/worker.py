"""A child process that compiles kernels into the cache, and never runs one.

Several may get the same list. Each takes the next kernel that no other process has locked.
"""

import gc
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.solver.compiler import store
from core.solver.compiler.cache import Example

if TYPE_CHECKING:
    from filelock import BaseFileLock

EVERY_KERNEL = "--all"
GIVE_WAY = "--give-way"
NICENESS = 10


def start(examples: Sequence[Example], give_way: bool) -> subprocess.Popen[bytes]:
    """Starts a worker on these kernels, in this order, or raises OSError."""
    arguments = [example.name for example in examples]
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    if give_way:
        arguments.append(GIVE_WAY)
        flags |= getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)
    return subprocess.Popen(
        [sys.executable, "-m", "core.solver.compiler.worker", *arguments],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"FJSP_CACHE": str(store.FOLDER)},  # a relative one would mean another folder there
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=flags,
    )


def lock_of(example: Example) -> "BaseFileLock":
    """Gives the lock that a process holds while it compiles this kernel. It ends with the process."""
    from filelock import FileLock  # a start that compiles nothing is sooner without it

    return FileLock(store.entry_of(example.kernel, example.signature).with_suffix(".lock"))


def main(arguments: Sequence[str]) -> None:
    """Compiles the examples of these names, and ends the process."""
    from core.solver.compiler.examples import every_example

    if GIVE_WAY in arguments and hasattr(os, "nice"):
        os.nice(NICENESS)
    gc.disable()  # numba makes millions of objects that all stay alive
    known = {example.name: example for example in every_example()}
    names = list(known) if EVERY_KERNEL in arguments else arguments
    wanted = [known[name] for name in names if name in known]
    missing = [example for example in wanted if not example.is_cached()]
    if missing and store.can_keep(missing[0].kernel):
        _finish_only_kernels()
        for example in missing:
            with suppress(TimeoutError), lock_of(example).acquire(blocking=False):
                example.load()
    os._exit(0)  # freeing the objects would take seconds more


def _finish_only_kernels() -> None:
    """Makes machine code only of whole kernels, which saves a third of the time.

    This process can then call none.

    numba optimises each routine and makes machine code of it, and then does both again in every caller. These
    are parts of numba that are not public: if they change, the worker fails and its parent compiles.
    """
    from numba.core.codegen import JITCodeLibrary, JITCPUCodegen

    class Library(JITCodeLibrary):
        def _is_kernel(self) -> bool:
            """Whether it has a wrapper for Python to call."""
            return any(function.name.startswith("_ZN7cpython") for function in self.get_defined_functions())

        def _optimize_final_module(self) -> None:
            if self._is_kernel():
                super()._optimize_final_module()

        def _finalize_final_module(self) -> None:
            if self._is_kernel():
                super()._finalize_final_module()
            else:
                self._finalize_dynamic_globals()
                self._finalized = True

    def set_no_environment(*_arguments: Any) -> None:
        """It would write to an address in machine code that is not there."""

    JITCPUCodegen._library_class = Library
    JITCPUCodegen.set_env = set_no_environment


if __name__ == "__main__":
    main(sys.argv[1:])
