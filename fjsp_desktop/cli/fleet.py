"""`fjsp fleet`."""

import argparse
import sys
from functools import partial
from math import isfinite
from pathlib import Path
from typing import Any

from core.floor.fleet_study import THRESHOLD, FleetCurve, vehicles_to_buy
from core.i18n import _
from core.model.ticks import format_units
from core.project.plans import with_new_plan
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.outputs import print_table
from fjsp_desktop.cli.running import running
from fjsp_desktop.cli.saving import write_outputs


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "fleet", help=_("find how many AGVs the shop needs; the limits are per fleet size")
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--max-vehicles", type=shared.count, metavar="N", help=_("default: until a fleet is enough")
    )
    add = parser.add_argument
    shared.add_objective(parser)
    add(
        "--threshold",
        type=partial(_share, 0),
        default=THRESHOLD,
        metavar="PERCENT",
        help=_("how near to unlimited is enough; default: 2"),
    )
    add("--availability", type=partial(_share, 1), metavar="PERCENT", help=_("also print the AGVs to buy"))
    add("--details", action="store_true", help=_("also print each fleet's use, peak and waits"))
    shared.add_algorithm(parser)
    shared.add_limits(parser)
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    project = read_project(options.file, options)
    check_list_options(options, project.instance)
    from core.planning.fleet import size_fleet

    def show(curve: FleetCurve) -> None:
        done = len(curve.points)
        watch.show(done / ((options.max_vehicles or done) + 1), _("fleet of {count}").format(count=done))

    with running() as watch:
        watch.show(0, _("unlimited"))
        settings = shared.settings_from(options, project)
        curve = size_fleet(
            project.instance,
            settings,
            options.max_vehicles,
            show,
            watch.interrupted.is_set,
            algorithm=options.algorithm,
            threshold=options.threshold,
            search_twice=options.details,
        )
    largest = curve.points[max(0, len(curve.points) - 2)]
    schedule = (curve.recommended or largest).schedule
    status = write_outputs(options, with_new_plan(project, schedule), schedule.vehicles)
    print_table(_table(curve, options))
    threshold = f"{format_units(options.threshold * 100)}%"
    if best := curve.recommended:
        text = _("Smallest fleet within {threshold} of unlimited: {count}")
        print(text.format(threshold=threshold, count=best.vehicles))
        if options.availability and best.vehicles:
            print(
                _("AGVs to buy: {count}").format(count=vehicles_to_buy(best.vehicles, options.availability))
            )
    else:
        text = _("None of these fleets comes within {threshold} of unlimited.")
        print(text.format(threshold=threshold), file=sys.stderr)
    if curve.unsettled_by:
        text = _("This is not certain: a second search gained {share:.1%}. Give each fleet more time.")
        print(text.format(share=curve.unsettled_by), file=sys.stderr)
    return status


def _table(curve: FleetCurve, options: argparse.Namespace) -> list[list[str]]:
    goal = _("Weighted lateness") if curve.goal.counts_tardiness else _("Makespan")
    rows = [[_("AGVs"), goal, _("Above unlimited")]]
    if options.details:
        rows[0] += [
            _("AGV use"),
            _("Empty share"),
            _("Peak trips per hour"),
            _("Mean wait"),
            _("Longest wait"),
        ]
    for point in curve.points:
        value = format_units(curve.goal.value(point))
        excess = curve.excess(point)
        above = f"{excess:.1%}" if isfinite(excess) else "-"  # no order is late with unlimited AGVs
        rows.append([str(point.vehicles or _("unlimited")), value, above])
        if options.details:
            rows[-1] += ["-" if share is None else f"{share:.1%}" for share in (point.use, point.empty_share)]
            rows[-1] += map(format_units, (point.peak_trips, point.mean_wait, point.longest_wait))
    return rows


def _share(least: float, text: str) -> float:
    try:
        percent = float(text.removesuffix("%"))
    except ValueError:
        percent = -1
    if not least <= percent <= 100:
        cause = _("must be a percentage from {least} to 100, not {text}").format(least=least, text=text)
        raise argparse.ArgumentTypeError(cause)
    return percent / 100
