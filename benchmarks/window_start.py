"""Seconds from launching Python until the window is drawn with its sample."""

import os
import shutil
import statistics
import subprocess
import sys
import time

RUNS = 5


def show_and_leave() -> None:
    """Starts the window, prints the time at which it is drawn, and ends the process."""
    from benchmarks import desktop

    window = desktop.start().window
    desktop.run_until(lambda: window.document.instance.jobs and window.windowHandle().isExposed())
    window.repaint()
    print(time.time(), flush=True)
    shutil.rmtree(desktop.SCRATCH, ignore_errors=True)
    # The solver is still loading, and is not what is measured.
    os._exit(0)


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    # An installed program has its bytecode cached. The first run sees to that, and is given apart.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    seconds = []
    for _run in range(1 + RUNS):
        began = time.time()
        command = [
            sys.executable,
            "-c",
            "from benchmarks.window_start import show_and_leave; show_and_leave()",
        ]
        seconds.append(float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout) - began)
    print(f"first run: {seconds.pop(0):.2f} s")
    print(f"window up: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s of {RUNS}")


if __name__ == "__main__":
    main()
