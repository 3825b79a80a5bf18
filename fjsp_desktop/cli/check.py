"""`fjsp check`."""

import argparse
from pathlib import Path
from typing import Any

from core.analysis.feasibility import check
from core.formats.files import load_schedule
from core.i18n import _
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.outputs import print_figures
from fjsp_desktop.cli.statuses import BROKEN_RULE


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("check", help=_("list the rules that a schedule breaks"))
    parser.add_argument("file", type=Path, metavar="INSTANCE")
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE.json")
    add_input_options(parser)
    parser.set_defaults(run=run, plans=False)


def run(options: argparse.Namespace) -> int:
    instance = read_project(options.file, options).instance
    schedule = load_schedule(options.schedule)
    if broken := check(instance, schedule):
        print(*broken, sep="\n")
        return BROKEN_RULE
    print("status feasible")
    print_figures(instance, schedule)
    return 0
