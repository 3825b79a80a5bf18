"""The cache's name covers all that goes into a kernel, and little else."""

import ast
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import core
from core.solver.compiler import cache, digest, store

ROOT = Path(core.__file__).parent
HASHED = {file for pattern in digest.SOURCES for file in ROOT.glob(pattern)}
NOT_FOR_KERNELS = {"MAKESPAN", "TARDINESS", "DEFAULT_GENERATIONS"}
uncached_digest = digest.source_digest.__wrapped__


def test_all_compiled_code_is_hashed():
    decorator = re.compile(r"^@(kernel|routine|inline|_primitive)\b", re.MULTILINE)
    compiled = {file for file in ROOT.rglob("*.py") if decorator.search(file.read_text("utf-8"))}
    assert compiled and compiled <= HASHED


def test_every_constant_that_it_imports_is_hashed():
    imported = set()
    for file in HASHED:
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("core."):
                source = ROOT.parent / f"{node.module.replace('.', '/')}.py"
                if source not in HASHED:
                    imported |= {alias.name for alias in node.names if alias.name.isupper()}
    assert imported - NOT_FOR_KERNELS == set(filter(str.isupper, digest.OUTSIDE_CONSTANTS))


def test_a_copy_has_the_same_digest_until_a_callee_or_a_constant_changes(tmp_path, monkeypatch):
    first = uncached_digest()
    shutil.copytree(ROOT / "solver", tmp_path / "solver", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(digest, "__file__", str(tmp_path / "solver" / "compiler" / "digest.pyc"))
    (tmp_path / "solver" / "run.py").write_text("")
    assert uncached_digest() == first
    with monkeypatch.context() as patch:
        patch.setitem(digest.OUTSIDE_CONSTANTS, "NEVER", 5)
        assert uncached_digest() != first
    (tmp_path / "solver" / "graph" / "calendars.py").write_text("")
    assert uncached_digest() != first
    shutil.rmtree(tmp_path / "solver" / "local")
    with pytest.raises(FileNotFoundError):
        uncached_digest()


def clear(values):
    values[0] = 0


def test_compiling_removes_only_the_old_entries_of_other_source(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "FOLDER", tmp_path)
    old, recent, foreign = (tmp_path / "kernels" / name for name in ("0" * 16, "1" * 16, "python3"))
    for folder in (old, recent, foreign):
        folder.mkdir(parents=True)
    for folder in (old, foreign):
        os.utime(folder, (0, 0))
    cache.kernel(clear)(np.array([4]))
    assert set(old.parent.iterdir()) == {recent, foreign, old.parent / digest.source_digest()}
