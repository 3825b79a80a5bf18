"""`fjsp fleet`: how many AGVs the shop needs."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import isfinite
from pathlib import Path

from core.floor.run_figures import whole_percentages
from core.floor.verdict import ACTIVITY_TITLES, caveats, overwork_note, percent
from core.i18n import _
from core.layout.ways import Network, agreement
from core.model.fleet_run import Activity
from core.model.fleet_study import THRESHOLD, FleetPoint, FleetStudy
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.project import Project
from core.model.ticks import format_units
from core.planning.what_if.fleet import size_fleet
from core.project.fleet import fill_travel_times, keep_study, open_fleet_plan
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.printing import print_table
from fjsp_desktop.cli.progress import progress_bar
from fjsp_desktop.cli.saving import write_outputs


def add_parser(commands: shared.Commands) -> None:
    """Declares `fjsp fleet` with its arguments."""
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
    add(
        "--travel-times",
        choices=("floor", "keep"),
        help=_("where they differ from the floor: fill them from it, or keep them and leave traffic out"),
    )
    shared.add_algorithm(parser)
    shared.add_limits(parser)
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Plans for each size of fleet, and prints the study."""
    project = _with_times_settled(read_project(options.file, options), options.travel_times)
    check_list_options(options, project.instance)

    def show(study: FleetStudy) -> None:
        done = len(study.points)
        bar.show(done / ((options.max_vehicles or done) + 1), _("fleet of {count}").format(count=done))

    with progress_bar() as bar:
        bar.show(0, _("unlimited"))
        study = size_fleet(
            project.instance,
            shared.settings_from(options, project),
            options.max_vehicles,
            show,
            bar.interrupted.is_set,
            algorithm=options.algorithm,
            threshold=options.threshold,
            keep_times=options.travel_times == "keep",
        )
    study = replace(study, availability=options.availability or 1)
    shown = study.chosen or (study.sized or study.points)[-1]
    planned = open_fleet_plan(keep_study(project, study).project, shown).project
    status = write_outputs(options, planned, shown.schedule.vehicles)
    print_table(_table(study, options.details))
    _print_verdict(study, says_to_buy=options.availability is not None)
    for line in filter(None, [overwork_note(study), *_assumptions(project.instance, study), caveats(study)]):
        print(line, file=sys.stderr)
    return status


def _with_times_settled(project: Project, answer: str | None) -> Project:
    if project.instance.transport is None or answer == "keep":
        return project
    mismatch = agreement(Network(project.instance)).mismatch
    if not mismatch:
        return project
    if answer is None:
        advice = _("Settle it with {flag}").format(flag="--travel-times floor|keep")
        raise InputError([Problem(_("Floor"), mismatch), Problem("", advice)])
    return fill_travel_times(project).project


def _print_verdict(study: FleetStudy, says_to_buy: bool) -> None:
    threshold = percent(study.threshold)
    if study.recommended:
        text = _("Smallest fleet within {threshold} of unlimited: {count}")
        print(text.format(threshold=threshold, count=study.recommended.vehicles))
    elif not study.near_enough:
        text = _("None of these fleets comes within {threshold} of unlimited.")
        print(text.format(threshold=threshold), file=sys.stderr)
        if study.chosen:
            print(_("More than {count} did not help.").format(count=study.chosen.vehicles), file=sys.stderr)
    if says_to_buy and study.chosen:
        print(_("AGVs to buy: {count}").format(count=study.to_buy(study.chosen.vehicles or 0)))


def _assumptions(instance: Instance, study: FleetStudy) -> Iterator[str]:
    """Yields the study's assumptions that make a fleet look smaller than it has to be."""
    network = Network(instance)
    if not network.transport.handling:
        yield _("Loading and unloading take no time. Real AGVs need some.")
    if not any(job.per_trip for job in instance.jobs) and any(job.quantity > 1 for job in instance.jobs):
        yield _("An AGV carries all of an order's pieces at once.")
    if network.floor.battery is None:
        yield _("AGVs never charge.")
    if not study.on_aisles:
        yield _("AGVs take the travel times as entered, and never meet on their way.")


def _table(study: FleetStudy, details: bool) -> list[list[str]]:
    """Returns the rows to print. New columns go at the end, where they break no program that reads them."""
    goal = _("Weighted lateness") if study.goal.counts_tardiness else _("Makespan")
    titles = [_("AGVs"), goal, _("Above unlimited")]
    if details:
        titles += [
            _("AGV use"),
            _("Empty share"),
            _("Peak trips per hour"),
            _("Mean wait"),
            _("Longest wait"),
        ]
    titles += [_("On call"), _("Above unlimited on call")]
    if details:
        titles += [_(title) for title in ACTIVITY_TITLES.values()]
        titles += [_("Loaded trips"), _("Empty trips"), _("Metres")]
    return [titles, *(_row(study, point, details) for point in study.points)]


def _row(study: FleetStudy, point: FleetPoint, details: bool) -> list[str]:
    figures = point.figures
    row = [str(point.vehicles or _("unlimited")), _number(point.planned), _above(study.planned_excess(point))]
    if details:
        driving = figures.shares[Activity.LOADED] + figures.shares[Activity.EMPTY]
        shares = driving, figures.shares[Activity.EMPTY] / (driving or 1)
        row += [f"{share:.1%}" if point.vehicles else "-" for share in shares]
        row += map(_number, (round(figures.peak_trips), figures.mean_wait, figures.longest_wait))
    row += [_number(point.on_call), _above(study.excess(point))]
    if details:
        row += [f"{share}%" if point.vehicles else "-" for share in whole_percentages(figures.shares)]
        totals = figures.loaded_trips, figures.empty_trips, figures.loaded_metres + figures.empty_metres
        row += [str(round(total)) for total in totals]
    return row


def _number(value: float) -> str:
    return format_units(round(value, 1 if value >= 10 else 2))


def _above(excess: float) -> str:
    """Spells an excess as a percentage, or as a dash where no order is late with unlimited AGVs."""
    return f"{max(0, excess):.1%}" if isfinite(excess) else "-"


def _share(least: float, text: str) -> float:
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        number = -1
    if not least <= number <= 100:
        cause = _("must be a percentage from {least} to 100, not {text}").format(least=least, text=text)
        raise argparse.ArgumentTypeError(cause)
    return number / 100
