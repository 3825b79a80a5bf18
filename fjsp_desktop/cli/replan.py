"""`fjsp replan`."""

import argparse
import sys
from dataclasses import replace
from datetime import datetime
from math import isfinite
from pathlib import Path
from typing import Any

from core.analysis.changes import changes
from core.analysis.timeline import Timeline
from core.formats.files import load_schedule
from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Instance, with_fleet
from core.model.problems import InputError, Problem
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.planning.advance import describe_advance
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.outputs import print_result, print_table
from fjsp_desktop.cli.running import solve_visibly
from fjsp_desktop.cli.saving import check_outputs, write_outputs


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "replan",
        help=_("plan anew from the present, keeping what has happened"),
        epilog=_("A time is a number of units since time zero, or a date such as 2027-01-12T10:00."),
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add(
        "--plan",
        type=Path,
        metavar="SCHEDULE.json",
        help=_("the plan being run; default: the one in the file"),
    )
    add("--now", metavar="TIME", help=_("the present; until then all went by the plan"))
    for flag, names, text in (
        ("--started", ("JOB", "STEP", "START"), _("an operation that is still running")),
        ("--finished", ("JOB", "STEP", "START", "END"), _("an operation's actual times")),
        ("--not-started", ("JOB", "STEP"), _("an operation that should have begun, but has not")),
        ("--breakdown", ("MACHINE", "FROM", "TO"), _("a machine's repair")),
        ("--rush", ("NAME", "LIKE", "QUANTITY", "DUE"), _("a new order with the routing of a part or job")),
        ("--cancel", ("JOB",), _("a job that is no longer wanted")),
    ):
        add(flag, nargs=len(names), metavar=names, action="append", default=[], help=text)
    shared.add_algorithm(parser)
    shared.add_objective(parser)
    shared.add_limits(parser)
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    check_outputs(options)
    project = read_project(options.file, options)
    if options.plan:
        old = load_schedule(options.plan)
    elif project.plan:
        old = project.plan.schedule
    else:
        raise InputError([Problem(str(options.file), _("holds no plan; name one with --plan"))])
    planned = {bar.job for bar in old.operations}
    if options.plan and planned and planned.isdisjoint(job.name for job in project.instance.jobs):
        raise InputError([Problem(str(options.plan), _("has none of this shop's jobs"))])
    instance = _with_events(with_fleet(project.instance, old.vehicles), old, options)
    if advance := describe_advance(project.instance, instance):
        print(advance, file=sys.stderr)
    result = solve_visibly(instance, shared.settings_from(options, project), old, project.rate_table)
    status = write_outputs(
        options, replace(project, instance=instance), replace(result.schedule, vehicles=old.vehicles)
    )
    print_result(instance, result)
    _print_changes(instance, old, result.schedule)
    return status


def _with_events(instance: Instance, plan: Schedule, options: argparse.Namespace) -> Instance:
    from core.planning import events, progress

    def time(text: str) -> float:
        return _time(instance, text)

    # Breakdowns come first: one that began before now has already held up the plan.
    for machine, begin, end in options.breakdown:
        instance = events.add_breakdown(instance, machine, time(begin), time(end))
    if options.now is not None:
        instance = progress.set_now(instance, plan, time(options.now))
    for job, step, *times in sorted([*options.finished, *options.started], key=lambda entry: time(entry[2])):
        instance = progress.mark(
            instance, plan, job, _whole(step), time(times[0]), time(times[1]) if times[1:] else None
        )
    for job, step in options.not_started:
        instance = progress.mark_not_started(instance, job, _whole(step))
    for (job,) in options.cancel:
        instance = events.cancel_job(instance, job)
        if warning := events.release_warning(instance, job):
            print(warning, file=sys.stderr)
    for name, like, quantity, due in options.rush:
        instance = events.add_rush_order(instance, name, like, _whole(quantity), time(due))
    return instance


def _time(instance: Instance, text: str) -> float:
    try:
        if isfinite(number := float(text)) and abs(number) < 1e12:
            return round(number, 3)
    except ValueError:
        pass
    try:
        date = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        raise InputError(
            [Problem(text, _("is neither a number nor a date such as 2027-01-12T10:00"))]
        ) from None
    if instance.start is None:
        raise InputError([Problem(text, _("is a date, but the shop has no plan start"))])
    return to_units(Clock(instance).ticks(date))


def _whole(text: str) -> int:
    try:
        return shared.count(text)
    except argparse.ArgumentTypeError as error:
        raise InputError([Problem(text, str(error))]) from None


def _print_changes(instance: Instance, old: Schedule, new: Schedule) -> None:
    line = Timeline(instance, new)
    when = line.when

    def slot(bar: ScheduledOperation | None) -> str:
        return f"{bar.machine}, {when(to_ticks(bar.start))} - {when(to_ticks(bar.end))}" if bar else "-"

    rows = [
        [line.step_name(change.job, change.step), slot(change.before), slot(change.after)]
        for change in changes(old, new)
    ]
    print(f"moved {len(rows)}")
    if rows:
        print()
        print_table([[_("Operation"), _("Was"), _("Now")], *rows], text_columns=3)
