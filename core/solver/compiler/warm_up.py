"""Compiles the kernels, once per computer.

Compiling is slow and holds the GIL, so it is shared out among child processes, which fill the cache. If they
fail or there is no cache to fill, this process does it itself.
"""

import gc
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import Any

from core.solver.compiler import store
from core.solver.compiler.cache import compile_for, is_missing_from_cache

Groups = dict[str, list[tuple[Any, ...]]]
_lock = Lock()
_loaded: set[bool] = set()
"""The values of `with_extras` whose kernels are ready."""


def warm_up(announce: Callable[[], object] | None = None, with_extras: bool = False) -> None:
    """Loads every kernel from the cache, or calls `announce` and compiles it. Later calls return at once.

    The kernels for a shop with `extras` are left out until they are asked for.
    """
    wanted = {False, with_extras}
    if wanted <= _loaded:
        return
    with _lock:
        if missing := wanted - _loaded:
            _load_all(_groups(missing), announce)
            _loaded.update(missing)


def _groups(kinds: set[bool]) -> Groups:
    from core.solver.compiler.examples import example_calls  # it imports a module that imports this one

    return {name: calls for kind in sorted(kinds) for name, calls in example_calls(kind).items()}


def _load_all(groups: Groups, announce: Callable[[], object] | None) -> None:
    missing = {
        name: kernels
        for name, calls in groups.items()
        if (kernels := [kernel for kernel, *arguments in calls if is_missing_from_cache(kernel, arguments)])
    }
    if missing and announce:
        announce()
    shared_out = [name for name, kernels in missing.items() if all(map(store.can_keep, kernels))]
    with suppress(OSError):
        for child in [_start_child(name) for name in shared_out]:
            child.wait()
    for calls in groups.values():
        for kernel, *arguments in calls:
            compile_for(kernel, arguments)


def _start_child(group: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "core.solver.compiler.warm_up", group],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"FJSP_CACHE": str(store.FOLDER)},  # a relative one would mean another folder there
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def main(group: str) -> None:
    gc.disable()  # numba makes millions of objects that all stay alive
    for kernel, *arguments in _groups({group.endswith("-extras")})[group]:
        compile_for(kernel, arguments)
    os._exit(0)  # freeing them would take seconds more


if __name__ == "__main__":
    main(sys.argv[1])
