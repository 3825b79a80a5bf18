import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
from numba.core.compiler import CompileResult

from core.solver.compiler import cache, store, warm_up, worker

ARGUMENTS = [np.array([4])]


def double(values):
    values[0] *= 2


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.setattr(store, "FOLDER", tmp_path / "cache")
    return tmp_path / "cache"


def doubled(kernel):
    values = np.array([4])
    kernel(values)
    return values[0]


def is_missing():
    return not cache.Example(cache.kernel(double), *ARGUMENTS).is_cached()


def warmed_up(monkeypatch):
    """What happened on the way to a working kernel."""
    happened, kernel = [], cache.kernel(double)

    def no_child(command, **options):
        happened.append(options["env"]["FJSP_CACHE"])
        raise OSError

    monkeypatch.setattr(worker.subprocess, "Popen", no_child)
    monkeypatch.setattr(warm_up, "_of_kind", lambda with_special_rules: [cache.Example(kernel, *ARGUMENTS)])
    with warm_up.announcing(lambda: happened.append("announced")):
        warm_up.warm_up()
    assert doubled(kernel) == 8
    return happened + ["loaded"] * bool(kernel.stats.cache_hits)


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:600] + bytes(4096) + data[4696:]]
)
def test_a_damaged_entry_is_never_run_and_is_replaced(monkeypatch, folder, damage):
    assert warmed_up(monkeypatch) == ["announced", str(folder)]
    (file,) = folder.rglob("*.bin")
    file.write_bytes(damage(file.read_bytes()))
    assert warmed_up(monkeypatch) == ["announced", str(folder)]
    assert warmed_up(monkeypatch) == ["loaded"]


def test_another_processor_python_or_signature_is_known_to_need_compiling(monkeypatch):
    kernel = cache.kernel(double)
    assert doubled(kernel) == 8 and not is_missing()
    assert not cache.Example(kernel, np.array([4.0])).is_cached()
    codegen = type(kernel.targetctx.codegen())
    for change in ((sys, "version", "3.99.0"), (codegen, "magic_tuple", lambda self: ("a", "b", "c"))):
        with monkeypatch.context() as patch:
            patch.setattr(*change)
            assert is_missing()
    assert not is_missing()


def test_a_folder_that_refuses_files_is_tried_briefly(monkeypatch, folder):
    """As on Windows, where `os.access` calls it writable, and so `tempfile` goes on trying."""
    tries = []

    def refuse(*arguments, **options):
        tries.append(arguments)
        raise PermissionError

    monkeypatch.setattr(Path, "write_bytes", refuse)
    monkeypatch.setattr(tempfile, "_get_candidate_names", lambda: pytest.fail("tempfile was used"))
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **options: pytest.fail("tempfile was used"))
    assert warmed_up(monkeypatch) == ["announced"]
    assert len(tries) == 2


def test_it_works_with_no_folder_to_write_to(monkeypatch, folder):
    folder.touch()
    assert warmed_up(monkeypatch) == ["announced"]


def test_a_numba_with_other_internals_only_compiles_each_time(monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(CompileResult, "_rebuild")
        assert warmed_up(patch) == ["announced"]
    warmed_up(monkeypatch)
    monkeypatch.setattr(CompileResult, "_rebuild", lambda: None)
    assert "loaded" not in warmed_up(monkeypatch)


def test_a_relative_cache_folder_stays_where_it_was_at_the_start(tmp_path):
    code = "import os; from core.solver.compiler import store; os.chdir('..'); print(store.FOLDER)"
    environment = os.environ | {"FJSP_CACHE": "here", "PYTHONPATH": str(Path(store.__file__).parents[3])}
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True)
    assert Path(said.strip()) == tmp_path / "here"
