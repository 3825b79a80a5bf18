"""The actions as `fjsp` commands. Each time includes starting Python, reading the shop and saving it."""

import os
import re
import shlex
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.actions.measuring import Report, Timing
from benchmarks.actions.scenario import SEARCH_SECONDS, VARIATION, Scenario

_STEP = "{0.job} {0.step}"
_CHANGE = "change {0.shop} --save saved.json"
_BREAKDOWN = "--now {0.start} --breakdown {0.machine} {0.start} {0.later}"
_SEARCH = f"--time-limit {SEARCH_SECONDS} --save saved.json"
ACTIONS = {
    "start": "--version",
    "open": "change {0.shop}",
    "save": _CHANGE,
    "import": "convert {0.export} imported.json --start {0.first_day} --shifts two",
    "solve": f"solve {{0.shop}} --time-limit {SEARCH_SECONDS} --out plan.json",
    "pin": f"{_CHANGE} --pin {_STEP}",
    "drop": f"{_CHANGE} --move {_STEP} {{0.machine}} {{0.later}}",
    "mark": f"{_CHANGE} --finished {_STEP} {{0.start}} {{0.end}}",
    "remedies": "late {0.shop} {0.late_job}",
    "promise": "promise {0.shop} {0.late_job} {0.quantity} --quick",
    "rush": f"{_CHANGE} --rush Rush {{0.late_job}} {{0.quantity}} {{0.later}}",
    "breakdown": f"{_CHANGE} {_BREAKDOWN}",
    "replan": f"replan {{0.shop}} {_BREAKDOWN} {_SEARCH}",
    "update": f"update {{0.shop}} {{0.export}} --now {{0.tomorrow}} {_SEARCH}",
    "next-period": f"{_CHANGE} --now {{0.tomorrow}} --next-period",
    "risk": f"risk {{0.shop}} --variation {VARIATION}",
    "load": "load {0.shop}",
    "lists": "change {0.shop} --lists lists.pdf",
    "planned-dates": "change {0.shop} --planned-dates dates.csv",
    "png": "change {0.shop} --gantt chart.png",
    "plan-workbook": "change {0.shop} --out plan.xlsx",
    "shop-workbook": "convert {0.shop} shop.xlsx",
}
"""The arguments of each command. Its fields are the scenario's."""


def run(scenario: Scenario, names: list[str], outputs: Path, report: Report) -> None:
    """Run the named commands, and report each."""
    # An installed program has its bytecode cached.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPATH"] = str(Path(__file__).parents[2])
    for name in names:
        arguments = [word.format(scenario) for word in shlex.split(ACTIONS[name])]
        command = [sys.executable, "-m", "fjsp_desktop.cli", *arguments]
        log = outputs / "log.txt"
        began = time.perf_counter()
        with log.open("w") as stream:
            process = subprocess.Popen(command, cwd=outputs, stdout=stream, stderr=stream)
            _pid, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if process.returncode:
            raise SystemExit(f"{shlex.join(command)} failed:\n{log.read_text()}")
        if searched := re.search(r"^seconds (\S+)", log.read_text(), re.MULTILINE):
            seconds -= min(float(searched[1]), SEARCH_SECONDS)
        report(Timing(name, seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
        (outputs / "saved.json").unlink(missing_ok=True)
