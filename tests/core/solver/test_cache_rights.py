"""A cache entry is a pickle, so loading one that another user can write would run their code."""

import os
import sys

import numpy as np
import pytest

from core.solver.compiler import cache, store

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="there the cache folder's own rights hold")


def clear(values):
    values[0] = 0


def is_loaded_from_cache():
    kernel = cache.kernel(clear)
    kernel(np.array([4]))
    return bool(kernel.stats.cache_hits)


@pytest.mark.parametrize(
    "expose",
    [
        lambda file: file.chmod(0o606),
        lambda file: file.chmod(0o620),
        lambda file: file.parent.chmod(0o777),
        lambda file: os.chown(file, 5001, -1) if os.geteuid() == 0 else pytest.skip("it needs root"),
    ],
)
def test_an_entry_that_another_user_can_write_is_not_loaded_and_is_replaced(monkeypatch, tmp_path, expose):
    monkeypatch.setattr(store, "FOLDER", tmp_path)
    assert not is_loaded_from_cache()
    (file,) = tmp_path.rglob("*.bin")
    expose(file)
    assert not is_loaded_from_cache()
    assert is_loaded_from_cache()
