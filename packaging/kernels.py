"""Compiles the kernels for each kind of processor that the bundle serves: kernels.py FOLDER"""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from core.solver.compiler import store
from core.solver.compiler.examples import every_example, examples
from core.solver.compiler.warm_up import load_fleet_kernel, warm_up


def copy_kernels(folder: Path, processor: str) -> None:
    """Compiles the kernels for the processor that numba was started for, and copies them into the folder.

    What the user's cache holds is not compiled again.
    """
    # Those for special rules or a fleet are large and have no vector code, so the plainest kind serves all.
    with_special_rules = processor == store.SHIPPED_PROCESSORS[-1][0]
    warm_up(with_special_rules)
    if with_special_rules:
        load_fleet_kernel(with_special_rules=False)
        load_fleet_kernel(with_special_rules=True)
    wanted = every_example() if with_special_rules else examples(False)
    for example in wanted:
        entry = store.entry_of(example.kernel, example.signature)
        shutil.copyfile(entry, folder / entry.name)


def main(folder: Path) -> None:
    """Empties the folder, and fills it from one child process for each kind of processor."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    if platform.machine().lower() not in ("x86_64", "amd64"):
        print("This is no x86-64 computer, so the bundle will compile the solver at its first start.")
        return
    for name, features in store.SHIPPED_PROCESSORS:
        print(f"Compiling the solver for {name} processors.", flush=True)
        # numba reads these only as it is imported.
        environment = os.environ | {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features}
        subprocess.run([sys.executable, __file__, folder, name], env=environment, check=True)


if __name__ == "__main__":
    if len(sys.argv) > 2:
        copy_kernels(Path(sys.argv[1]), processor=sys.argv[2])
    else:
        main(Path(sys.argv[1]))
