"""Windows' own CPython under Wine, to build and test for Windows on Linux.

    python packaging/wine.py -m pytest tests/core/formats

It needs micromamba, and Debian's wine, wine64, binutils-mingw-w64-x86-64, xvfb and xauth. The first call
downloads Python and the wheels into ~/.cache/fjsp-wine, or into the folder that FJSP_WINE names.
"""

import getpass
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from common import ROOT, Computer, need_programs, requirements

HOME = Path(os.environ.get("FJSP_WINE") or Path.home() / ".cache" / "fjsp-wine").absolute()
PYTHON = HOME / "python"
PACKAGES = PYTHON / "Lib" / "site-packages"
PYTHON_VERSION = "3.11"
WINDOWS_ONLY = ["colorama", "pefile", "pywin32-ctypes"]
"""pip reads a requirement's conditions for the system that it runs on, so it would leave these out."""
FONTS = ("DejaVu Sans", "DejaVu Sans:bold", "Noto Sans CJK SC")


class Wine(Computer):
    """One simulated Windows computer."""

    def __init__(self, prefix: Path) -> None:
        super().__init__()
        self.prefix = prefix
        self.environment |= {
            "PATH": os.environ["PATH"],  # Wine itself needs it; Windows programs get another
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase,mscms=n,b",
            "LANG": "C.UTF-8",
        }

    def command(self, *words: str | Path) -> list[str]:
        """Returns the command line that starts a Windows program."""
        return ["wine", *(windows_path(word) if isinstance(word, Path) else word for word in words)]

    def run(self, *words: str | Path) -> None:
        """Runs a Windows program and shows its output. Raises CalledProcessError."""
        # Through a pipe, because under Wine Python cannot write to a redirected file.
        with subprocess.Popen(
            self.command(*words),
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as child:
            subprocess.run(["cat"], stdin=child.stdout, check=True)
        if child.returncode:
            raise subprocess.CalledProcessError(child.returncode, child.args)

    def set_up(self) -> None:
        """Makes the prefix, and adds what Windows 10 has and Wine 8 lacks. It holds no Python."""
        self.run("wineboot", "--init")
        self.run("winecfg", "-v", "win10")
        self.shut_down()
        system = self.prefix / "drive_c" / "windows" / "system32"
        shutil.copy(PYTHON / "ucrtbase.dll", system)  # numpy needs Microsoft's own C runtime
        _write_library(system, "bcryptprimitives", {"ProcessPrng": "advapi32.SystemFunction036"})
        colour_profiles = "GetColorProfileFromHandle CloseColorProfile WcsCreateIccProfile OpenColorProfileW"
        _write_library(system, "mscms", dict.fromkeys(colour_profiles.split(), "fail"))
        _add_icu(system)
        for font in FONTS:
            file = subprocess.check_output(["fc-match", "--format", "%{file}", font], text=True)
            shutil.copy(file, system.parent / "Fonts")

    def profile(self) -> Path:
        """Returns the Windows user's own folder."""
        return self.prefix / "drive_c" / "users" / getpass.getuser()

    def shut_down(self) -> None:
        """Ends every program in this prefix."""
        subprocess.run(["wineserver", "--kill"], env=self.environment, check=False)
        subprocess.run(["wineserver", "--wait"], env=self.environment, check=True)


def windows_path(path: Path) -> str:
    """Returns the name under which a Windows program finds this file."""
    return "Z:" + str(path.absolute()).replace("/", "\\")


def ensure_display() -> None:
    """Starts this script again on a virtual screen, if there is no other."""
    if not os.environ.get("DISPLAY"):
        need_programs("xvfb-run")
        os.execvp("xvfb-run", ["xvfb-run", "--auto-servernum", sys.executable, *sys.argv])


def with_python() -> Wine:
    """Returns a prefix in which `PYTHON` runs the checkout, with today's dependencies."""
    need_programs("wine", "x86_64-w64-mingw32-ld", "fc-match")
    wine = Wine(HOME / "prefix")
    wine.environment["PYTHONPATH"] = windows_path(ROOT)
    wine.environment["WINEPATH"] = windows_path(PYTHON / "Library" / "bin")
    wanted = [*requirements("test", "bundle"), *WINDOWS_ONLY]
    stamp = HOME / "requirements.txt"
    if not stamp.is_file() or stamp.read_text("utf-8").splitlines() != wanted:
        _install_python(wanted)
        wine.set_up()
        wine.run(PYTHON / "python.exe", "-m", "pip", "check")  # it names what `WINDOWS_ONLY` lacks
        stamp.write_text("\n".join(wanted), "utf-8")
    return wine


def _install_python(wheels: list[str]) -> None:
    if not PYTHON.is_dir():
        need_programs("micromamba")
        create = ["micromamba", "create", "--quiet", "--yes", "--channel", "conda-forge"]
        packages = [f"python={PYTHON_VERSION}", "icu"]
        subprocess.run([*create, "--platform", "win-64", "--prefix", str(PYTHON), *packages], check=True)
    # Qt must find the system's library of this name.
    (PYTHON / "Library" / "bin" / "icuuc.dll").unlink(missing_ok=True)
    shutil.rmtree(PACKAGES, ignore_errors=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--target", str(PACKAGES)]
    for_windows = ["--platform", "win_amd64", "--python-version", PYTHON_VERSION, "--only-binary", ":all:"]
    subprocess.run([*pip, *for_windows, "pip", *wheels], check=True)


def _add_icu(system: Path) -> None:
    """Forwards the functions of Windows' ICU, which has no version in its names, to conda-forge's."""
    libraries = PYTHON / "Library" / "bin"
    (common,) = libraries.glob("icuuc[0-9]*.dll")
    version = common.stem.removeprefix("icuuc")
    shutil.copy(common, system)
    shutil.copy(libraries / f"icudt{version}.dll", system)
    used = re.findall(rb"ucnv_[A-Za-z]+", (PACKAGES / "PySide6" / "Qt6Core.dll").read_bytes())
    names = [name.decode() for name in used]
    _write_library(system, "icuuc", {name: f"{common.stem}.{name}_{version}" for name in names})


def _write_library(folder: Path, name: str, exports: dict[str, str]) -> None:
    """Builds a DLL in which each export stands for another library's function, or for `fail`, which returns
    0.
    """
    with tempfile.TemporaryDirectory() as scratch:
        lines = [f"LIBRARY {name}.dll", "EXPORTS", *(f"{ours} = {real}" for ours, real in exports.items())]
        Path(scratch, "exports.def").write_text("\n".join(lines) + "\n", "ascii")
        Path(scratch, "fail.s").write_text(".text\n.globl fail\nfail: xor %eax, %eax\nret\n", "ascii")
        subprocess.run(["x86_64-w64-mingw32-as", "-o", "fail.o", "fail.s"], cwd=scratch, check=True)
        link = ["x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", str(folder / f"{name}.dll")]
        subprocess.run([*link, "fail.o", "exports.def"], cwd=scratch, check=True)


if __name__ == "__main__":
    ensure_display()
    try:
        with_python().run(PYTHON / "python.exe", *sys.argv[1:])
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
