import numpy as np

from core.solver.compiler import cache as compiled


def double(values):
    values[0] *= 2


def fresh_kernel(monkeypatch, folder):
    monkeypatch.setenv("FJSP_CACHE", str(folder))
    monkeypatch.setattr(compiled, "_digest", lambda module: "digest")
    return compiled.kernel(double)


def doubled(kernel):
    values = np.array([4])
    kernel(values)
    return values[0]


def test_a_damaged_cache_is_replaced(monkeypatch, tmp_path):
    kernel = fresh_kernel(monkeypatch, tmp_path)
    assert compiled.is_missing_from_cache(kernel)
    assert doubled(kernel) == 8
    assert not compiled.is_missing_from_cache(kernel)
    for file in tmp_path.rglob("*.nb?"):
        file.write_bytes(b"cut off")
    assert doubled(fresh_kernel(monkeypatch, tmp_path)) == 8
    kernel = fresh_kernel(monkeypatch, tmp_path)
    assert doubled(kernel) == 8
    assert kernel.stats.cache_hits


def test_it_works_with_no_folder_to_write_to(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    kernel = fresh_kernel(monkeypatch, tmp_path / "file")
    assert not compiled.is_missing_from_cache(kernel)
    assert doubled(kernel) == 8
