"""Rounds of open, solve, stop and close, each in a new window, watching threads and memory. Linux only.

Two things grow with each new window, both inside Qt: its pixmap cache, until that holds 10 MB, and its style
sheet cache, which keeps an entry for the text field of each deleted number box. `--one-window` works as a
planner does, and meets neither.
"""

import argparse
import re
from pathlib import Path

from PySide6.QtWidgets import QApplication

from benchmarks import desktop
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.theme import Theme
from fjsp_desktop.window.main_window import MainWindow
from fjsp_desktop.window.samples import SAMPLES


def process_figure(name: str) -> int:
    """Reads a number, such as the threads or the resident kilobytes, from this process's status."""
    return int(re.findall(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[0])


def solve_a_sample(window: MainWindow, number: int) -> None:
    """Opens and solves a sample.

    Every third run is left going, for the next file or the window's closing to end.
    """
    window.session.open_sample(list(SAMPLES)[number % len(SAMPLES)])
    window.controls.solve.trigger()
    desktop.run_until(lambda: window.evolution.shown or not window.runner.running)
    if number % 3:
        window.controls.stop.trigger()
        desktop.run_until(lambda: not window.runner.running)
        assert window.document.project.plan
    window.document.undo_stack.setClean()


def solve_in_a_new_window(theme: Theme, number: int) -> None:
    """Opens a window, solves a sample in it and closes it."""
    window = MainWindow(theme)
    window.show()
    solve_a_sample(window, number)
    assert window.close()
    window.deleteLater()
    desktop.run_until(lambda: not Task.active)


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=200)
    parser.add_argument("--one-window", action="store_true")
    options = parser.parse_args()
    shell = desktop.start()
    desktop.run_until(lambda: shell.window.runner.engine.ready)
    print("round  threads  widgets  MB")
    for number in range(1, options.rounds + 1):
        if options.one_window:
            solve_a_sample(shell.window, number)
        else:
            solve_in_a_new_window(shell.theme, number)
        if number % 20 == 0:
            desktop.run_for(0.3)
            threads = process_figure("Threads")
            megabytes = process_figure("VmRSS") / 1024
            print(f"{number:5}  {threads:7}  {len(QApplication.allWidgets()):7}  {megabytes:.0f}", flush=True)
    shell.window.shut_down()
    Task.cancel_all(10_000)


if __name__ == "__main__":
    main()
