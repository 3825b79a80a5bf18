"""The ways of starting the program, with other systems imitated."""

import re
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from fjsp_desktop import __version__, app
from fjsp_desktop.common.file_dialogs import READABLE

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


def test_run_py_compiles_the_solver_while_qt_is_installed(tmp_path):
    commands = []

    def note(command, **options):
        commands.append(" ".join(command))
        return 0

    install = runpy.run_path(str(ROOT / "run.py"))["install"]
    install.__globals__.update(VENV=tmp_path, subprocess=SimpleNamespace(call=note, Popen=note, DEVNULL=None))
    install("")
    _venv, solver, compiling, window = commands
    assert "numba" in solver and "PySide6" not in solver
    assert "core.solve(" in compiling and "--editable" in window


def test_the_program_imports_no_top_level_resources():
    code = "import sys, fjsp_desktop.app, fjsp_desktop.cli.main; sys.exit('resources' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code], cwd=ROOT) == 0


@pytest.mark.parametrize(("system", "least"), [("win32", 1000), ("linux", 1)])
def test_waiting_for_the_interpreter_lock_is_never_rounded_to_nothing(monkeypatch, system, least):
    """`least` is the shortest wait that CPython knows there, in microseconds."""
    monkeypatch.setattr(sys, "platform", system)
    assert least <= int(app.switch_seconds() * 1e6) < 5000


@pytest.fixture
def script(monkeypatch):
    """Gives the names that a script in `packaging` defines."""
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return lambda name, given=None: runpy.run_path(str(ROOT / "packaging" / name), given)


@pytest.fixture
def libraries(monkeypatch):
    """Stands in for PyInstaller's reading of binaries: each one's name, with those that it links to."""
    links = {}
    reader = SimpleNamespace(get_imports=lambda file: {(name, None) for name in links[Path(file).name]})
    monkeypatch.setitem(sys.modules, "PyInstaller.depend.bindepend", reader)
    return links


def test_the_mac_app_starts_the_window(script, libraries, tmp_path, monkeypatch):
    started = []

    def bundle(programs, info_plist, **others):
        started.append(({"CFBundleExecutable": min(programs)} | info_plist)["CFBundleExecutable"])
        assert started[0] in programs

    pyinstaller = {
        "SPECPATH": str(ROOT / "packaging"),
        "workpath": str(tmp_path / "bundle"),
        "Analysis": lambda *scripts, **options: SimpleNamespace(pure=[], scripts=[], binaries=[], datas=[]),
        "PYZ": lambda modules: None,
        "EXE": lambda *parts, name, **options: name,
        "COLLECT": lambda *parts, **options: [part for part in parts if isinstance(part, str)],
        "BUNDLE": bundle,
    }
    monkeypatch.setattr(sys, "platform", "darwin")
    script("bundle.spec", pyinstaller)
    assert started == ["fjsp-desktop"]


def test_the_bundle_drops_a_library_with_the_last_one_that_links_to_it(script, libraries):
    libraries["libqgtk3.so"] = ["libgtk.so", "libglib.so"]
    libraries["libgtk.so"] = ["libcairo.so"]
    libraries["libqxcb.so"] = ["libglib.so"]
    libraries.update({"libcairo.so": [], "libglib.so": [], "libnew-dependency.so": []})
    kept = script("contents.py")["loaded_binaries"]([(name, name, "BINARY") for name in libraries])
    assert {entry[0] for entry in kept} == {"libqxcb.so", "libglib.so", "libnew-dependency.so"}


@pytest.mark.parametrize("users_own", [None, "/opt/lib"])
def test_programs_that_the_bundle_opens_get_the_users_own_paths(script, monkeypatch, users_own):
    environment = {"LD_LIBRARY_PATH": "/bundle", "QT_PLUGIN_PATH": "/bundle/plugins"}
    if users_own:
        environment["LD_LIBRARY_PATH_ORIG"] = users_own
    monkeypatch.setattr(sys, "platform", "linux")
    script("launcher.py")["restore_environment"](environment)
    assert environment.get("LD_LIBRARY_PATH") == users_own
    assert "/bundle" not in str(environment)


def test_the_uninstaller_names_each_file_before_its_folder_and_removes_no_tree(script, tmp_path):
    (tmp_path / "_internal").mkdir()
    (tmp_path / "_internal" / "a.dll").touch()
    lines = script("installer.py")["lists"](tmp_path).splitlines()
    assert lines[1:3] == [r'Delete "$INSTDIR\_internal\a.dll"', r'RMDir "$INSTDIR\_internal"']
    assert "RMDir /r" not in (ROOT / "packaging" / "installer.nsi").read_text("utf-8")


def test_open_with_offers_only_files_that_the_window_reads(script):
    assert {f"*{suffix}" for suffix in script("installer.py")["SUFFIXES"]} <= set(READABLE.split())


def test_the_changelog_begins_with_this_release_and_has_no_number_twice():
    numbers = re.findall(r"^## (\d\S*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.MULTILINE)
    assert numbers[0] == __version__
    assert len(set(numbers)) == len(numbers)
