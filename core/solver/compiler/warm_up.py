"""Gets the kernels ready: from the cache, or else from workers that compile them into it.

Compiling is slow and holds the GIL, so the workers are child processes. If they fail, or there is no cache to
fill, this process does it itself.
"""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from threading import Thread

from core.solver.compiler import store, worker
from core.solver.compiler.cache import Example

MOST_WORKERS = 4
_announce: ContextVar[Callable[[], object]] = ContextVar("announce", default=lambda: None)
_left_behind: set[str] = set()
"""The examples that this process has handed to a worker in the background."""


@contextmanager
def announcing(announce: Callable[[], object]) -> Iterator[None]:
    """Calls `announce` whenever this thread begins to wait for the compiler, while the context lasts."""
    token = _announce.set(announce)
    try:
        yield
    finally:
        _announce.reset(token)


def warm_up(with_special_rules: bool = False, give_way: bool = False) -> None:
    """Loads every kernel, and those for special rules if asked. Later calls return at once.

    With `give_way`, the compiling has a low priority, so that a search's own needs can overtake it.
    """
    if missing := _load_cached(_examples(with_special_rules)):
        _compile(missing, give_way)


def load_kernels(with_special_rules: bool, needed: Callable[[], Iterable[Example]]) -> None:
    """Loads the kernels that are compiled, waits for those that are `needed`, and has the rest follow."""
    missing = _load_cached(_examples(with_special_rules))
    if not missing:
        return
    if urgent := _load_cached(needed()):
        _compile(urgent, give_way=False)
    rest = [example for example in missing if not example.is_loaded()]
    for example in rest:
        example.allow_compiling()  # in case it is called after all
    _compile_behind(rest)


def load_fleet_kernel(with_special_rules: bool) -> None:
    """Waits for the simulation with a fleet on call, and for the kernels that read its outcome."""
    from core.solver.compiler.examples import fleet_example
    from core.solver.graph.building import read_starts

    if missing := _load_cached(
        [fleet_example(with_special_rules), *examples_of([read_starts], with_special_rules)]
    ):
        _compile(missing, give_way=False)


def examples_of(kernels: Collection[object], with_special_rules: bool) -> list[Example]:
    """Picks the examples of these kernels, for a shop with or without special rules."""
    return [example for example in _of_kind(with_special_rules) if example.kernel in kernels]


def _examples(with_special_rules: bool) -> Sequence[Example]:
    return [*_of_kind(False), *_of_kind(True)] if with_special_rules else _of_kind(False)


def _of_kind(with_special_rules: bool) -> Sequence[Example]:
    from core.solver.compiler.examples import examples  # it imports a module that imports this one

    return examples(with_special_rules)


def _load_cached(examples: Iterable[Example]) -> list[Example]:
    """Loads those that are in the cache, and gives those that have yet to be compiled."""
    missing = []
    for example in examples:
        if example.is_loaded():
            continue
        if example.is_cached():
            example.load()
        else:
            missing.append(example)
    return missing


def _compile(missing: Sequence[Example], give_way: bool) -> None:
    _announce.get()()
    if not store.can_keep(missing[0].kernel):
        for example in missing:
            example.load()
        return
    count = min(len(missing), os.cpu_count() or 1, MOST_WORKERS)
    with suppress(OSError):
        for child in [worker.start(missing, give_way) for _worker in range(count)]:
            child.wait()
    for example in missing:
        # Another process's worker may still be at it.
        with worker.lock_of(example):
            example.load()


def _compile_behind(rest: Sequence[Example]) -> None:
    """Starts a worker that outlives this process, so that the next start finds these kernels."""
    rest = [example for example in rest if example.name not in _left_behind]
    _left_behind.update(example.name for example in rest)
    if rest and store.can_keep(rest[0].kernel):
        with suppress(OSError):
            Thread(target=worker.start(rest, give_way=True).wait, name="compiler", daemon=True).start()
