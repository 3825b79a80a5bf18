"""What the scripts in this folder share. They need nothing installed but Python."""

import os
import runpy
import shutil
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VERSION: str = runpy.run_path(str(ROOT / "fjsp_desktop" / "__init__.py"))["__version__"]


class Computer:
    """Starts programs with nothing on the path."""

    def __init__(self) -> None:
        self.environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
        self.environment["PATH"] = ""

    def command(self, *words: str | Path) -> list[str]:
        """Returns the command line that starts a program."""
        return [str(word) for word in words]


def requirements(*extras: str) -> list[str]:
    """Returns the program's dependencies, and those of these extras."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    optional = [each for extra in extras for each in project["optional-dependencies"][extra]]
    return [*project["dependencies"], *optional]


def need_programs(*names: str) -> None:
    """Ends the script if one of them is not on the path."""
    if missing := [name for name in names if not shutil.which(name)]:
        sys.exit(f"This needs {', '.join(missing)}. See docs/installing.md.")
