"""The ways of starting the program, with other systems imitated."""

import re
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from fjsp_desktop import __version__, app

ROOT = Path(__file__).parents[1]


def test_run_py_is_not_misled_by_folders_in_the_current_directory(tmp_path, monkeypatch):
    for name in ("core", "resources", "fjsp_desktop"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "__init__.py").write_text("raise SystemExit('the wrong package')")
    main = runpy.run_path(str(ROOT / "run.py"))["main"]
    main.__globals__.update(install=lambda extras: None, PYTHON=sys.executable)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    assert main(["fjsp", "convert", str(ROOT / "resources/samples/week.json"), "week.json"]) == 0
    assert (tmp_path / "week.json").is_file()


def test_the_program_imports_no_top_level_resources():
    code = "import sys, fjsp_desktop.app, fjsp_desktop.cli.main; sys.exit('resources' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code], cwd=ROOT) == 0


@pytest.mark.parametrize(("system", "least"), [("win32", 1000), ("linux", 1)])
def test_waiting_for_the_interpreter_lock_is_never_rounded_to_nothing(monkeypatch, system, least):
    """`least` is the shortest wait that CPython knows there, in microseconds."""
    monkeypatch.setattr(sys, "platform", system)
    assert least <= int(app.switch_seconds() * 1e6) < 5000


def test_the_mac_app_starts_the_window(tmp_path, monkeypatch):
    started = []

    def bundle(programs, info_plist, **others):
        started.append(({"CFBundleExecutable": min(programs)} | info_plist)["CFBundleExecutable"])
        assert started[0] in programs

    pyinstaller = {
        "SPECPATH": str(tmp_path / "packaging"),
        "Analysis": lambda *scripts, **options: SimpleNamespace(pure=[], scripts=[], binaries=[], datas=[]),
        "PYZ": lambda modules: None,
        "EXE": lambda *parts, name, **options: name,
        "COLLECT": lambda *parts, name: [part for part in parts if isinstance(part, str)],
        "BUNDLE": bundle,
    }
    (tmp_path / "build").mkdir()
    monkeypatch.setitem(
        sys.modules, "PyInstaller.utils.hooks", SimpleNamespace(copy_metadata=lambda name: [])
    )
    monkeypatch.setattr(sys, "platform", "darwin")
    runpy.run_path(str(ROOT / "packaging" / "bundle.spec"), pyinstaller)
    assert started == ["fjsp-desktop"]


def test_the_changelog_begins_with_this_release_and_has_no_number_twice():
    numbers = re.findall(r"^## (\d\S*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.MULTILINE)
    assert numbers[0] == __version__
    assert len(set(numbers)) == len(numbers)
