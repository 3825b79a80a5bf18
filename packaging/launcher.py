"""The entry point of both programs in the bundle; the name it is started by says which."""

import os
import sys
from collections.abc import MutableMapping
from pathlib import Path


def restore_environment(environment: MutableMapping[str, str]) -> None:
    """Takes the bundle's folders out of the environment, or a file manager that we open would load our
    libraries.

    This process has no more need of them: the loader has read its path, and Qt finds its plugins itself.
    """
    if sys.platform == "linux":
        environment.pop("LD_LIBRARY_PATH", None)
        if "LD_LIBRARY_PATH_ORIG" in environment:
            environment["LD_LIBRARY_PATH"] = environment.pop("LD_LIBRARY_PATH_ORIG")
    for name in ("QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        environment.pop(name, None)
    # So that a copy of this program that we start sets its paths again.
    environment["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


def main() -> int:
    """Runs the command line, the window or a compiling worker, and returns the exit status."""
    restore_environment(os.environ)
    if sys.argv[1:3] == ["-m", "core.solver.compiler.worker"]:  # the solver starts itself so, to compile
        from core.solver.compiler.worker import main as compile_kernels

        compile_kernels(sys.argv[3:])
    if Path(sys.executable).stem.lower() == "fjsp":
        from fjsp_desktop.cli.main import main as command_line

        return command_line()
    from fjsp_desktop.app import main as window

    return window()


if __name__ == "__main__":
    sys.exit(main())
