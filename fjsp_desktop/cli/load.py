"""`fjsp load`: the load chart as a table."""

import argparse
from pathlib import Path

from core.analysis.load import Per, load
from core.analysis.timeline import timeline_of
from core.i18n import _
from core.model.ticks import format_units
from core.planning.edits import refuse
from core.project.plans import current_plan
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.options import Commands
from fjsp_desktop.cli.printing import print_table
from fjsp_desktop.cli.statuses import DONE


def add_parser(commands: Commands) -> None:
    """Declares `fjsp load` with its arguments."""
    parser = commands.add_parser("load", help=_("list the hours planned or needed against those available"))
    add = parser.add_argument
    add("file", type=Path, metavar="SHOP.json")
    add("--per", choices=[per.value for per in Per], default=Per.CENTRE.value)
    add("--by", choices=("day", "week"), default="week")
    add("--demand", action="store_true", help=_("Show when the work is needed, and not when it is planned"))
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Prints a row for each machine or centre and each period."""
    plan = current_plan(read_project(options.file, options))
    if plan.instance.start is None:
        refuse(str(options.file), _("has no plan start, and so no days or weeks"))
    timeline = timeline_of(plan.instance, plan.schedule)
    result = load(timeline, Per(options.per), options.by == "week", options.demand)

    def hours(ticks: int) -> str:
        return format_units(round(ticks / timeline.clock.ticks_in(3600), 1))

    # For programs to read, so not translated.
    rows = [
        [options.per, options.by, "needed_h" if options.demand else "planned_h", "available_h", "missing_h"]
    ]
    for name, cells in result.rows.items():
        for period, cell in enumerate(cells):
            figures = cell.planned, cell.available, result.missing(name, period)
            rows.append([name, result.days[period].date().isoformat(), *map(hours, figures)])
    print_table(rows, text_columns=2)
    return DONE
