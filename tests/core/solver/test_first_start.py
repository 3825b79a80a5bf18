"""What a first start waits for: nothing in a bundle, and elsewhere only the kernels of the shop at hand."""

import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import core
from core.solver import run
from core.solver.compiler import cache, store, warm_up, worker
from core.solver.compiler.examples import examples
from core.solver.compiler.needs import needs_of
from core.solver.graph.arrays import arrays_of
from core.solver.graph.nodes import new_graph
from fjsp_desktop.common import resources

TESTS = Path(__file__).parents[2]
SAMPLES = resources.FOLDER / "samples"
MODERN = store.SHIPPED_PROCESSORS[0][1]


def double(values):
    values[0] *= 2


def clear(values):
    values[0] = 0


def example_of(function):
    return cache.Example(cache.kernel(function), np.array([4]))


def pretend_processor(monkeypatch, name, features):
    codegen = type(cache.kernel(double).targetctx.codegen())
    monkeypatch.setattr(codegen, "magic_tuple", lambda self: ("system", name, features))


@pytest.fixture
def shipped(monkeypatch, tmp_path):
    """The entries of a bundle, by processor. The user's own cache is empty."""
    monkeypatch.setattr(store, "FOLDER", tmp_path / "builder")
    entries = {}
    for name, features in store.SHIPPED_PROCESSORS:
        pretend_processor(monkeypatch, name, features)
        example = example_of(double)
        example.load()
        entries[name] = store.entry_of(example.kernel, example.signature)
    monkeypatch.setattr(store, "SHIPPED", entries["generic"].parent)
    monkeypatch.setattr(store, "FOLDER", tmp_path / "user")
    return entries


def test_a_bundle_needs_no_cache_and_passes_over_a_damaged_entry(monkeypatch, shipped):
    pretend_processor(monkeypatch, "znver3", f"{MODERN},+sse2,-avx512f")
    shipped["x86-64-v3"].write_bytes(b"damaged")
    example = example_of(double)
    example.load()
    assert example.kernel.stats.cache_hits and not store.FOLDER.exists()


@pytest.mark.parametrize(
    ("features", "kept", "is_loaded"),
    [
        (f"{MODERN},+sse2", "x86-64-v3", True),
        (f"{MODERN},+sse2".replace("+avx2", "-avx2"), "x86-64-v3", False),
        ("+sse2,-avx", "generic", True),
        ("+neon", "generic", False),
    ],
    ids=["modern", "no AVX2", "old", "ARM"],
)
def test_shipped_code_is_loaded_only_on_a_processor_that_runs_it(
    monkeypatch, shipped, features, kept, is_loaded
):
    for name in set(shipped) - {kept}:
        shipped[name].unlink()
    pretend_processor(monkeypatch, "some", features)
    assert example_of(double).is_cached() == is_loaded


def test_only_what_is_needed_is_waited_for_and_the_rest_is_started_once(monkeypatch, tmp_path):
    needed, other = example_of(double), example_of(clear)
    started = []

    def start(examples, give_way):
        started.append((list(examples), give_way))
        return SimpleNamespace(wait=lambda: None)

    monkeypatch.setattr(store, "FOLDER", tmp_path)
    monkeypatch.setattr(worker, "start", start)
    monkeypatch.setattr(warm_up, "_of_kind", lambda with_special_rules: [other, needed])
    monkeypatch.setattr(warm_up, "_left_behind", set())
    for _solve in range(2):
        warm_up.load_kernels(False, lambda: [needed])
    assert started == [([needed], False), ([other], True)]
    assert needed.kernel.signatures and not other.kernel.signatures


def test_a_worker_compiles_what_no_other_has_locked_into_code_that_runs(monkeypatch, tmp_path):
    monkeypatch.setattr(store, "FOLDER", tmp_path)
    by_name = {example.kernel.__name__: example for example in examples(False)}
    free, locked = by_name["read_starts"], by_name["balance"]
    assert store.can_keep(free.kernel)
    with worker.lock_of(locked):
        assert worker.start([locked, free], give_way=False).wait() == 0
    assert list(tmp_path.rglob("*.bin")) == [store.entry_of(free.kernel, free.signature)]

    def starts(kernel):
        instance = core.load(SAMPLES / "three-by-three.json")
        arrays = arrays_of(instance)
        nodes = new_graph(arrays.blank, arrays.events).nodes
        nodes["end"] = np.arange(len(nodes))
        found = np.zeros(len(nodes), np.int64)
        kernel(arrays.shop, nodes, arrays.events, found)
        return found.tolist()

    fresh = cache.kernel(free.kernel.py_func)
    fresh.compile(free.signature)
    assert fresh.stats.cache_hits and starts(fresh) == starts(free.kernel) and any(starts(fresh))


def test_a_small_plain_shop_waits_for_no_annealing_and_no_other_search():
    needed = needs_of(arrays_of(core.load(SAMPLES / "six-by-six.json")), "hybrid", is_steady=False)
    names = {example.kernel.__name__ for example in needed}
    assert names == {"simulate", "build", "read_starts", "dispatch", "balance", "search"} and len(needed) == 6


@pytest.fixture
def calls(monkeypatch):
    """The kernels that Python calls, noted by stand-ins under every name that they are imported by."""
    warm_up.warm_up(with_special_rules=True)
    called = set()
    kernels = {id(example.kernel) for example in examples(False)}

    def noting(kernel):
        return lambda *arguments: called.add(kernel) or kernel(*arguments)

    for name, module in list(sys.modules.items()):
        if name.startswith("core.solver") and not name.startswith("core.solver.compiler"):
            for attribute, value in list(vars(module).items()):
                if id(value) in kernels:
                    monkeypatch.setattr(module, attribute, noting(value))
    return called


@pytest.mark.parametrize(("algorithm", "steadiness"), [("hybrid", 0), ("hybrid", 0.5), ("ga", 0)])
def test_a_search_calls_no_kernel_that_it_did_not_wait_for(calls, monkeypatch, algorithm, steadiness):
    foreseen = []
    monkeypatch.setattr(run, "load_kernels", lambda with_special_rules, needed: foreseen.extend(needed()))
    settings = core.Settings(algorithm=algorithm, generations=1, threads=1)
    files = sorted([*SAMPLES.glob("*.json"), *TESTS.glob("cases-[23]/*.json")])
    # Only the hybrid's choice of kernels turns on each single rule.
    for file in files if algorithm == "hybrid" and not steadiness else files[::6]:
        instance = core.load(file)
        try:
            plan = core.solve(instance, settings).schedule if steadiness else None
            calls.clear()
            foreseen.clear()
            core.solve(instance, settings, start_from=plan, steadiness=steadiness)
        except (core.InputError, core.PinsMissedError):
            continue
        assert calls and calls <= {example.kernel for example in foreseen}, file.name
