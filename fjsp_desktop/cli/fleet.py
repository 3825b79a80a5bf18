"""`fjsp fleet`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.i18n import _
from core.model.ticks import format_units
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.outputs import print_table
from fjsp_desktop.cli.running import running
from fjsp_desktop.cli.saving import check_outputs, write_outputs

if TYPE_CHECKING:
    from core.planning.fleet import FleetCurve


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "fleet", help=_("find how many AGVs the shop needs; the limits are per fleet size")
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--max-vehicles", type=shared.count, metavar="N", help=_("default: until a fleet is enough")
    )
    shared.add_algorithm(parser)
    shared.add_limits(parser)
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    check_outputs(options)
    project = read_project(options.file, options)
    from core.planning.fleet import size_fleet

    def show(curve: "FleetCurve") -> None:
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
        )
    largest = curve.points[max(0, len(curve.points) - 2)]
    status = write_outputs(options, project, (curve.recommended or largest).schedule)
    least = curve.points[-1].makespan
    rows = [
        [
            str(point.vehicles or _("unlimited")),
            format_units(point.makespan),
            f"{point.makespan / (least or 1) - bool(least):.1%}",
        ]
        for point in curve.points
    ]
    print_table([[_("AGVs"), _("Makespan"), _("Above unlimited")], *rows])
    if curve.recommended:
        print(_("Smallest fleet within 2% of unlimited: {count}").format(count=curve.recommended.vehicles))
    else:
        print(_("None of these fleets comes within 2% of unlimited."), file=sys.stderr)
    return status
