"""`fjsp solve`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.i18n import _
from core.model.fingerprint import fingerprint
from core.model.instance import UNLIMITED, with_fleet
from core.model.problems import InputError, Problem
from core.model.project import Plan
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.outputs import print_result
from fjsp_desktop.cli.running import solve_visibly
from fjsp_desktop.cli.saving import write_outputs


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("solve", help=_("plan a shop"))
    parser.add_argument("file", type=Path, metavar="FILE")
    shared.add_algorithm(parser)
    shared.add_objective(parser)
    parser.add_argument(
        "--vehicles", type=shared.fleet_size, metavar="N|unlimited", help=_("default: the file's fleet")
    )
    shared.add_limits(parser)
    parser.add_argument("--recalibrate", action="store_true", help=_("iga: do not use the file's rate table"))
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    project = read_project(options.file, options)
    check_list_options(options, project.instance)
    if options.vehicles not in (None, UNLIMITED) and project.instance.transport is None:
        raise InputError([Problem("--vehicles", _("the shop has no travel times, so it needs no AGVs"))])
    instance, settings = (
        with_fleet(project.instance, options.vehicles),
        shared.settings_from(options, project),
    )
    table = project.rate_table if settings.algorithm == "iga" and not options.recalibrate else None
    if table and table.fingerprint != fingerprint(instance):
        print(
            _("The shop has changed since its rate table was calibrated; --recalibrate renews it."),
            file=sys.stderr,
        )
    result = solve_visibly(instance, settings, rate_table=table)
    schedule = (
        result.schedule
        if instance == project.instance
        else replace(result.schedule, vehicles=options.vehicles)
    )
    if project.plan != Plan(instance, result.schedule):
        project = project.keeping_plan(_("Before solving {number}"))
    status = write_outputs(
        options,
        replace(project, settings=settings, rate_table=result.rate_table or project.rate_table),
        schedule,
    )
    print_result(instance, result)
    return status
