"""Builds the self-contained folder `dist/fjsp-desktop`, in an environment of its own.

python packaging/build.py
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, BUNDLE = ROOT / "build", ROOT / "dist" / "fjsp-desktop"
PYTHON = BUILD / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*command: str | Path) -> None:
    subprocess.run(command, cwd=ROOT, check=True)


def main() -> None:
    run(sys.executable, "-m", "venv", BUILD / "venv")
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", ".[bundle]")
    run(PYTHON, HERE / "icons.py", BUILD)
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", HERE / "bundle.spec")
    run(PYTHON, HERE / "notices.py", BUILD / "binaries.txt", BUNDLE / "THIRD-PARTY-NOTICES.txt")
    if sys.platform == "linux":
        # Only these two: they hold most of the debugging symbols, and stripping breaks numpy's libraries.
        run("strip", "--strip-unneeded", *BUNDLE.rglob("libllvmlite.so"), *BUNDLE.rglob("libpython3*.so*"))
        shutil.copy(BUILD / "app.png", BUNDLE / "fjsp-desktop.png")
        for name in ("fjsp-desktop.desktop", "add-to-menu.sh"):
            shutil.copy(HERE / name, BUNDLE)
    if sys.platform == "darwin":
        shutil.copy(BUNDLE / "THIRD-PARTY-NOTICES.txt", BUNDLE.parent)
    size = sum(file.lstat().st_size for file in BUNDLE.rglob("*"))
    print(f"{BUNDLE}: {size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
