"""The entry point of both programs in the bundle; the name it is started by says which."""

import sys
from pathlib import Path


def main() -> int:
    if sys.argv[1:3] == ["-m", "core.solver.compiler.warm_up"]:  # the solver starts itself so, to compile
        from core.solver.compiler.warm_up import main as compile_group

        compile_group(sys.argv[3])
    if Path(sys.executable).stem == "fjsp":
        from fjsp_desktop.cli.main import main as command_line

        return command_line()
    from fjsp_desktop.app import main as window

    return window()


if __name__ == "__main__":
    sys.exit(main())
