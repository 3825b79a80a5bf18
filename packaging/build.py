"""Builds the self-contained folder `dist/fjsp-desktop`, and for Windows an installer and a portable zip too.

python packaging/build.py              for this system
python packaging/build.py --windows    on Linux, for Windows, with Wine
"""

import argparse
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import installer
import wine
from common import ROOT, VERSION, need_programs, requirements

HERE = ROOT / "packaging"
DIST = ROOT / "dist"
STRIPPED = (
    "llvmlite/binding/*.so",
    "libpython3*.so*",
    "python3*/lib-dynload/*.so",
    "*__mypyc*.so",
    "chardet/**/*.so",
    "wcwidth/*.so",
)
"""On Linux these hold most of the debugging symbols. Stripping all would break numpy's libraries."""
Python = Callable[..., None]
"""Runs the Python that goes into the bundle, with these arguments."""


def own_python(work: Path) -> Python:
    """Makes an environment with nothing but the dependencies, so that nothing else gets into the bundle."""
    venv = work / "venv"
    program = venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def python(*arguments: str | Path) -> None:
        subprocess.run([program, *arguments], env=os.environ | {"PYTHONPATH": str(ROOT)}, check=True)

    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    python("-m", "pip", "install", "--quiet", "--disable-pip-version-check", *requirements("bundle"))
    return python


def windows_python() -> Python:
    """Returns a way to run Windows' Python, under Wine."""
    computer = wine.with_python()
    return lambda *arguments: computer.run(wine.PYTHON / "python.exe", *arguments)


def build_bundle(python: Python, work: Path, bundle: Path) -> None:
    """Compiles the kernels, and freezes the program into `bundle`. `work` takes what is made on the way."""
    work.mkdir(parents=True, exist_ok=True)
    python(HERE / "icons.py", work)
    python(HERE / "kernels.py", work / "kernels")
    folders = ["--workpath", work, "--distpath", bundle.parent]
    python("-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *folders, HERE / "bundle.spec")
    python(HERE / "notices.py", work / "binaries.txt", bundle / "THIRD-PARTY-NOTICES.txt")


def finish_for_linux(work: Path, bundle: Path) -> None:
    """Strips the bundle, and adds what a desktop's menu needs."""
    libraries = [library for pattern in STRIPPED for library in (bundle / "_internal").glob(pattern)]
    subprocess.run(["strip", "--strip-unneeded", *libraries], check=True)
    shutil.copy(work / "app.png", bundle / "fjsp-desktop.png")
    for name in ("fjsp-desktop.desktop", "add-to-menu.sh"):
        shutil.copy(HERE / name, bundle)


def pack_for_windows(work: Path, bundle: Path) -> list[Path]:
    """Makes the installer and the portable zip."""
    setup = DIST / f"fjsp-desktop-{VERSION}-setup.exe"
    installer.build(bundle, work, setup)
    stem = DIST / f"fjsp-desktop-{VERSION}-windows"
    return [setup, Path(shutil.make_archive(str(stem), "zip", bundle.parent, bundle.name))]


def main() -> None:
    """Builds for the system that the command line names, and prints each product's size."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--windows", action="store_true", help="build for Windows")
    for_windows = parser.parse_args().windows or sys.platform == "win32"
    if for_windows:
        installer.find_makensis()
    elif sys.platform == "linux":
        need_programs("strip")

    if for_windows and sys.platform != "win32":
        wine.ensure_display()
        work = ROOT / "build" / "wine"
        bundle = DIST / "wine" / "fjsp-desktop"
        build_bundle(windows_python(), work, bundle)
    else:
        work = ROOT / "build" / "native"
        bundle = DIST / "fjsp-desktop"
        build_bundle(own_python(work), work, bundle)

    products = [bundle]
    if for_windows:
        products += pack_for_windows(work, bundle)
    elif sys.platform == "linux":
        finish_for_linux(work, bundle)
    else:
        shutil.copy(bundle / "THIRD-PARTY-NOTICES.txt", DIST)
    for product in products:
        size = sum(file.lstat().st_size for file in (product, *product.rglob("*")))
        print(f"{product}: {size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
