"""`fjsp solve`: plans a shop afresh."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from core.analysis.bound import Bound
from core.i18n import _
from core.model.fingerprint import fingerprint
from core.model.instance import UNLIMITED, Instance, with_fleet
from core.model.problems import InputError, Problem
from core.model.settings import Settings
from core.problem.derive import derive
from core.project import searching
from core.project.kept_plans import keep_automatically
from core.solver.outcome import Result
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.printing import print_result
from fjsp_desktop.cli.progress import search_visibly
from fjsp_desktop.cli.saving import write_outputs


def add_parser(commands: shared.Commands) -> None:
    """Declares `fjsp solve` with its arguments."""
    parser = commands.add_parser("solve", help=_("plan a shop"))
    parser.add_argument("file", type=Path, metavar="FILE")
    shared.add_algorithm(parser)
    shared.add_objective(parser)
    parser.add_argument(
        "--vehicles", type=shared.fleet_size, metavar="N|unlimited", help=_("default: the file's fleet")
    )
    shared.add_just_in_time(parser)
    shared.add_limits(parser)
    parser.add_argument("--recalibrate", action="store_true", help=_("iga: do not use the file's rate table"))
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Plans the shop, writes the files that are asked for, and prints the figures."""
    project = read_project(options.file, options)
    check_list_options(options, project.instance)
    if options.vehicles not in (None, UNLIMITED) and project.instance.transport is None:
        raise InputError([Problem("--vehicles", _("the shop has no travel times, so it needs no AGVs"))])
    instance = with_fleet(project.instance, options.vehicles)
    settings = shared.settings_from(options, project)
    table = project.rate_table if settings.algorithm == "iga" and not options.recalibrate else None
    if table and table.fingerprint != fingerprint(instance):
        print(
            _("The shop has changed since its rate table was calibrated; --recalibrate renews it."),
            file=sys.stderr,
        )
    command = searching.recalibrate if options.recalibrate else searching.solve
    searched = search_visibly(command, replace(project, instance=instance), settings)
    solved = replace(searched.project, settings=shared.settings_to_save(settings, project.settings))
    # A terminal has no Undo.
    if project.plan and project.plan != solved.plan:
        solved, _kept = keep_automatically(solved, project.plan, _("Before solving {number}"))
    status = write_outputs(options, solved, None if instance == project.instance else options.vehicles)
    print_result(instance, _with_best_bound(instance, settings, searched.result))
    return status


def _with_best_bound(instance: Instance, settings: Settings, result: Result) -> Result:
    """A short search has had no time for the bound that counts queues."""
    if result.value <= result.bound:
        return result
    bound = settings.goal_for(instance).value(Bound(derive(instance), counts_queues=True))
    return replace(result, bound=bound, optimal=result.value <= bound and not instance.variation)
