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
from threading import Event, Lock
from typing import Any

import numpy as np

from core.model.instance import Instance, Job, Machine, Operation
from core.model.settings import Settings
from core.solver.building import build, read_starts
from core.solver.candidates import Builder, blank_ordering
from core.solver.chance import new_dice
from core.solver.compiled import compile_for, is_missing_from_cache
from core.solver.genetic.encoding import new_code
from core.solver.genetic.generation import advance
from core.solver.genetic.population import IMPROVED, new_herd, steps_at
from core.solver.hybrid.dispatching import Queue, Rule, balance, dispatch
from core.solver.local.annealing import anneal
from core.solver.local.annealing_state import new_annealing
from core.solver.local.tabu import new_tabu, search
from core.solver.translation import translate

_lock, _loaded = Lock(), Event()


def warm_up(announce: Callable[[], object] | None = None) -> None:
    """Loads every kernel from the cache, or calls `announce` and compiles it. Later calls return at once."""
    with _lock:
        if not _loaded.is_set():
            _load_all(announce)
            _loaded.set()


def _load_all(announce: Callable[[], object] | None) -> None:
    groups = _example_calls()
    missing = [
        name for name, calls in groups.items() if any(is_missing_from_cache(call[0]) for call in calls)
    ]
    if missing and announce:
        announce()
    with suppress(OSError):
        for child in [_start_child(name) for name in missing]:
            child.wait()
    for calls in groups.values():
        for kernel, *arguments in calls:
            compile_for(kernel, arguments)


def _start_child(group: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "core.solver.compiling", group],
        cwd=Path(__file__).parents[2],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _example_calls() -> dict[str, list[tuple[Any, ...]]]:
    """Each kernel with arguments of the right types, in groups that share code."""
    translation = translate(Instance((Machine("A"),), (Job("J", (Operation({"A": 1}),)),)), "makespan")
    shop, graph, ordering = translation.shop, Builder(translation).graph, blank_ordering(translation)
    ticks, numbers, stop, dice = np.zeros(1, np.int64), np.zeros(1), np.zeros(1, np.bool_), new_dice(0)
    indices, herd = translation.events, new_herd(translation, Settings(), IMPROVED, 0, 0)
    return {
        "annealing": [(anneal, shop, graph, new_annealing(translation, graph, dice), 0, stop)],
        "building": [
            (build, shop, graph, ordering, ticks, False),
            (read_starts, shop, graph.nodes, indices, ticks),
            (
                dispatch,
                shop,
                graph,
                Rule(0.0, 0.0, 0.0, 0.0, False),
                Queue(indices, 0, numbers, indices),
                dice,
            ),
            (advance, shop, graph, new_code(translation), herd, steps_at([]), False, stop),
        ],
        "tabu": [
            (search, shop, graph, new_tabu(shop, ordering, dice), 0, stop),
            (balance, shop, indices, indices, numbers, 0.0, dice),
        ],
    }


def main(group: str) -> None:
    gc.disable()  # numba makes millions of objects that all stay alive
    for kernel, *arguments in _example_calls()[group]:
        compile_for(kernel, arguments)
    os._exit(0)  # freeing them would take seconds more


if __name__ == "__main__":
    main(sys.argv[1])
