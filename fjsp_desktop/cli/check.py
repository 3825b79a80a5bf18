"""`fjsp check`: checks a schedule against its shop."""

import argparse
from pathlib import Path

from core.analysis.feasibility import check
from core.formats.files import load_schedule
from core.i18n import _
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.options import Commands
from fjsp_desktop.cli.printing import print_figures
from fjsp_desktop.cli.statuses import BROKEN_RULE, DONE


def add_parser(commands: Commands) -> None:
    """Declares `fjsp check` with its arguments."""
    parser = commands.add_parser("check", help=_("list the rules that a schedule breaks"))
    parser.add_argument("file", type=Path, metavar="INSTANCE")
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE.json")
    add_input_options(parser)
    parser.set_defaults(run=run, plans=False)


def run(options: argparse.Namespace) -> int:
    """Prints the rules that the schedule breaks, or else its figures."""
    instance = read_project(options.file, options).instance
    schedule = load_schedule(options.schedule)
    if broken := check(instance, schedule):
        print(*broken, sep="\n")
        return BROKEN_RULE
    print("status feasible")
    print_figures(instance, schedule)
    return DONE
