"""Runs FJSP Desktop from a checkout, after installing it into `.venv` if that is needed.

python run.py [FILE]        open the window
python run.py test [...]    run the tests; no display is needed
python run.py fjsp ...      the command line
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
WARM_UP = """
import core
core.solve(core.load("resources/samples/six-by-six.json"), core.Settings(generations=1))
"""
"""A first solve compiles what a small shop needs, and then the rest in the background."""


def install(extras: str) -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}"
    if PYTHON.exists() and stamp.is_file() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV}. This takes a minute, once.", file=sys.stderr)
    if subprocess.call([sys.executable, "-m", "venv", str(VENV)], stdout=sys.stderr):
        sys.exit("Could not make the environment. On Debian or Ubuntu: sudo apt install python3-venv")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # Qt takes longest to install, and the solver does without it. So that is compiled meanwhile.
    if subprocess.call([*pip, *solver_requirements()], stdout=sys.stderr) == 0:
        subprocess.Popen(
            [str(PYTHON), "-c", WARM_UP], cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    stamp.write_text(wanted)


def solver_requirements() -> list[str]:
    """The dependencies without those of the window."""
    import tomllib  # here, so that an older Python gets as far as being told so

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [each for each in project["dependencies"] if not each.startswith(("PySide6", "pyqtgraph"))]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("FJSP Desktop needs Python 3.11 or newer.")
    folder = None
    if arguments[:1] == ["test"]:
        install("[test]")
        command, folder = ["pytest", *arguments[1:]], ROOT
    else:
        install("")
        command = (
            ["fjsp_desktop.cli", *arguments[1:]]
            if arguments[:1] == ["fjsp"]
            else ["fjsp_desktop", *arguments]
        )
    # Without -P, a folder named `core` in the current directory would be imported in place of ours.
    child = subprocess.Popen([str(PYTHON), "-P", "-m", *command], cwd=folder)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:  # the child has it too, and decides what it means
            continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
