"""Makes an installed copy, or the bundle, do the main job away from the checkout.

python packaging/try_install.py FOLDER_WITH_THE_TWO_PROGRAMS
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter, sleep

from common import ROOT, VERSION, Computer

SOURCE = ROOT / "resources"
WINDOW_SECONDS = 6
START_SECONDS = 60
LATHE = "数控车床"
ROUTINGS = f"Job,Step,Machine,Minutes\n传动轴,1,{LATHE},5\n传动轴,2,外圆磨床,3\n法兰盘,1,{LATHE},4\n"


class Trial:
    """The two programs, at work in a scratch folder."""

    def __init__(self, computer: Computer, programs: Path, folder: Path) -> None:
        self._computer = computer
        self._programs = programs
        self.folder = folder
        self.log = folder / "state" / "fjsp-desktop.log"
        self.is_bundle = (programs / "_internal").is_dir()
        self._environment = computer.environment | {"FJSP_STATE_DIR": "state", "XDG_CONFIG_HOME": str(folder)}
        if self.is_bundle:
            self._environment["FJSP_CACHE"] = "cache"

    def fjsp(self, *arguments: str | Path, status: int = 0) -> str:
        """Runs the command, and returns what it printed.

        It ends the script if that fails, or if a bundle compiles.
        """
        command = self._computer.command(self._program("fjsp"), *arguments)
        done = subprocess.run(command, cwd=self.folder, env=self._environment, input=b"", capture_output=True)
        said = (done.stdout + done.stderr).decode("utf-8", "replace")
        if done.returncode != status or "Traceback" in said:
            sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{said}")
        if self.is_bundle and ("Compiling" in said or (self.folder / "cache").exists()):
            sys.exit(f"The bundle compiled the solver, in {' '.join(command)}")
        return said

    def open_window(self, *arguments: str | Path) -> subprocess.Popen[bytes]:
        """Starts the window in Chinese, with no screen.

        It ends the script if the window does not stay open.
        """
        command = self._computer.command(self._program("fjsp-desktop"), *arguments)
        environment = self._environment | {"QT_QPA_PLATFORM": "offscreen", "LANGUAGE": "zh_CN"}
        self.log.unlink(missing_ok=True)
        # Through a pipe, because under Wine Python does not start with its output redirected to a file.
        window = subprocess.Popen(
            command,
            cwd=self.folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        began = perf_counter()
        # The log is opened once the program is loaded, which takes a while on a busy computer.
        while not self.log.exists() and window.poll() is None:
            if perf_counter() - began > START_SECONDS:
                window.kill()
                sys.exit("The window did not start")
            sleep(0.1)
        print(f"The window's program was loaded after {perf_counter() - began:.1f} s.")
        try:
            said = window.communicate(timeout=WINDOW_SECONDS)[0].decode("utf-8", "replace")
        except subprocess.TimeoutExpired:
            return window
        sys.exit(f"The window ended by itself, with status {window.returncode}:\n{said}")

    def _program(self, name: str) -> Path:
        for_windows = self._programs / f"{name}.exe"
        return for_windows if for_windows.exists() else self._programs / name


def try_programs(computer: Computer, programs: Path) -> None:
    """Tries the installed files and both programs, and ends the script at the first failure."""
    home = programs.parent if programs.name in ("bin", "Scripts") else programs
    resources = next(home.rglob("fjsp_desktop/resources/samples")).parent
    for file in SOURCE.rglob("*.*"):
        if file.suffix not in (".py", ".pyc") and not (resources / file.relative_to(SOURCE)).is_file():
            sys.exit(f"{file.relative_to(SOURCE)} is not installed")
    with tempfile.TemporaryDirectory(prefix="生产 计划 ", ignore_cleanup_errors=True) as scratch:
        trial = Trial(computer, programs, Path(scratch))
        _try_solving(trial, resources / "samples")
        _try_chinese_names(trial)
        _try_window(trial)
        if trial.is_bundle:
            trial.fjsp("-m", "core.solver.compiler.worker", "--all")
        if VERSION not in trial.fjsp("--version"):
            sys.exit(f"It is not version {VERSION}")


def _try_solving(trial: Trial, samples: Path) -> None:
    began = perf_counter()
    trial.fjsp("solve", samples / "six-by-six.json", "--time-limit", "1")
    print(f"The first solve, with a limit of 1 s, took {perf_counter() - began:.1f} s.")
    trial.fjsp("convert", samples / "week.json", "week.xlsx")
    trial.fjsp("solve", "week.xlsx", "--time-limit", "1", "--out", "plan.json", "--gantt", "plan.png")
    trial.fjsp("check", "week.xlsx", "plan.json")
    trial.fjsp("solve", "week.xlsx", "--algorithm", "ga", "--generations", "2", "--gantt", "plan.pdf")
    for name, signature in (("plan.png", b"\x89PNG"), ("plan.pdf", b"%PDF")):
        if not (trial.folder / name).read_bytes().startswith(signature):
            sys.exit(f"{name} is not what its name says")


def _try_chinese_names(trial: Trial) -> None:
    """The question about a code page needs the detector's data, and shows the names in redirected output."""
    (trial.folder / "工艺.csv").write_text(ROUTINGS, "gbk")
    if LATHE not in (said := trial.fjsp("convert", "工艺.csv", "工艺.json", status=2)):
        sys.exit(f"The names are garbled:\n{said}")


def _try_window(trial: Trial) -> None:
    window = trial.open_window("week.xlsx")
    window.kill()
    window.wait()
    if "Traceback" in (log := trial.log.read_text("utf-8")):
        sys.exit(log)


if __name__ == "__main__":
    try_programs(Computer(), Path(sys.argv[1]).resolve())
    print("The installed copy works.")
