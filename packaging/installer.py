"""Makes the Windows installer from a bundle, with NSIS and `installer.nsi`."""

import os
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath

from common import ROOT, VERSION

SUFFIXES = (".json", ".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".fjs")
"""Files that get the program in their "Open with" menu. It also reads .txt and .dat, but few are shops."""


def find_makensis() -> str:
    """Returns the path of NSIS's compiler, or ends the script if that is not installed."""
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    return (
        shutil.which("makensis")
        or shutil.which("makensis", path=usual)
        or sys.exit("This needs NSIS. See docs/installing.md.")
    )


def build(bundle: Path, work: Path, setup: Path, version: str = VERSION) -> None:
    """Writes the installer to `setup`. `work` holds the icon, and takes the generated lists."""
    (work / "lists.nsh").write_text(lists(bundle), "utf-8")
    values = {"VERSION": version, "BUNDLE": bundle, "WORK": work, "SETUP": setup}
    options = [
        "-V2",
        "-WX",
        "-INPUTCHARSET",
        "UTF8",
        *(f"-D{name}={value}" for name, value in values.items()),
    ]
    if sys.platform != "win32":
        # A 64-bit Wine cannot run a 32-bit installer. NSIS for Windows makes only those.
        options.append("-XTarget amd64-unicode")
    subprocess.run([find_makensis(), *options, ROOT / "packaging" / "installer.nsi"], check=True)


def lists(bundle: Path) -> str:
    """Returns the NSIS macros for files and suffixes.

    The uninstaller names each file, so that it deletes nothing that a user put there.
    """
    removals = []
    for path in sorted(bundle.rglob("*"), reverse=True):  # a folder comes after what it holds
        name = str(PureWindowsPath(path.relative_to(bundle))).replace("$", "$$")
        removals.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"')
    suffixes = [f'!insertmacro ${{ACTION}} "{suffix}"' for suffix in SUFFIXES]
    lines = ["!macro RemoveFiles", *removals, "!macroend", "!macro EachSuffix ACTION", *suffixes, "!macroend"]
    return "\n".join(lines) + "\n"
