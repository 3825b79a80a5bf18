"""`fjsp replan`."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from core.analysis.changes import change_title, changes, describe_changes
from core.analysis.timeline import Timeline
from core.formats.files import load_project, load_schedule, needs_import
from core.formats.text.dates import DAY_END, DAY_START, DUE_TIME, read_moment
from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Instance, with_fleet
from core.model.problems import InputError, Problem
from core.model.project import Plan, Project
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.planning.advance import describe_advance
from core.planning.edits import refuse
from core.planning.matching import realigned
from core.update.news import Topic, tally
from core.update.orders import import_base
from core.update.recognising import tells_of_progress
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, corrections_from, read_files, read_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.outputs import print_result, print_table
from fjsp_desktop.cli.running import solve_visibly
from fjsp_desktop.cli.saving import write_outputs


def add_parser(commands: Any) -> None:
    parser = commands.add_parser("replan", help=_("plan anew from the present, keeping what has happened"))
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--now", metavar="TIME", help=_("the present; until then all went by the plan"))
    add_options(parser)
    parser.set_defaults(run=run)


def add_options(parser: argparse.ArgumentParser) -> None:
    """Those that `fjsp update` has too."""
    parser.epilog = _("A time is a number of units since time zero, or a date such as 2027-01-12T10:00.")
    add = parser.add_argument
    add(
        "--plan",
        type=Path,
        metavar="SCHEDULE.json",
        help=_("the plan being run; default: the one in the file"),
    )
    for flag, names, text in (
        ("--started", ("JOB", "STEP", "START"), _("an operation that is still running")),
        ("--finished", ("JOB", "STEP", "START", "END"), _("an operation's actual times")),
        ("--not-started", ("JOB", "STEP"), _("an operation that should have begun, but has not")),
        ("--breakdown", ("MACHINE", "FROM", "TO"), _("a machine's repair")),
        ("--rush", ("NAME", "LIKE", "QUANTITY", "DUE"), _("a new order with the routing of a part or job")),
        ("--cancel", ("JOB",), _("a job that is no longer wanted")),
    ):
        add(flag, nargs=len(names), metavar=names, action="append", default=[], help=text)
    add(
        "--steadiness",
        type=_steadiness,
        metavar="0..1",
        help=_("0 for the best plan, 1 to change as little as possible; default: as saved, or 0.5"),
    )
    shared.add_algorithm(parser)
    shared.add_objective(parser)
    shared.add_limits(parser)
    shared.add_outputs(parser)
    add_input_options(parser)


def run(options: argparse.Namespace) -> int:
    if _adds_progress(options):
        return replan(options, options.further, unlisted=options.other_jobs or "keep")
    return replan(options)


def replan(
    options: argparse.Namespace,
    export: Sequence[Path] = (),
    overrule: bool = False,
    unlisted: str | None = None,
) -> int:
    """With `export`, the shop is first updated from those files."""
    from core.planning import events
    from core.planning.catching_up import catch_up
    from core.planning.news import steadiness_for

    project = _saved_project(options) if export else read_project(options.file, options)
    check_list_options(options, project.instance)
    plan = _plan_being_run(project, options)
    instance = before = with_fleet(project.instance, plan.schedule.vehicles)
    # Breakdowns come first: one that began before now has already held up the plan.
    for machine, begin, end in options.breakdown:
        instance = events.add_breakdown(instance, machine, _time(before, begin), _time(before, end, DAY_END))
    now = None if options.now is None else _time(instance, options.now)
    if export:
        project = _updated(
            replace(project, instance=instance, plan=plan), export, now, options, overrule, unlisted
        )
        instance = project.instance
    elif now is not None:
        instance = catch_up(plan, instance, now)
    old = realigned(plan, instance)
    start_from = realigned(project.plan, instance) if export and project.plan else old
    instance = _with_events(instance, start_from, options)
    if advance := before.start == instance.start and describe_advance(before, instance):
        print(advance, file=sys.stderr)
    wanted = project.settings.steadiness if options.steadiness is None else options.steadiness
    last_plan = replace(plan, instance=with_fleet(plan.instance, plan.schedule.vehicles))
    settings, steadiness = shared.settings_from(options, project), steadiness_for(last_plan, instance, wanted)
    result = solve_visibly(instance, settings, start_from, project.rate_table, steadiness)
    status = write_outputs(
        options, replace(project, instance=instance), replace(result.schedule, vehicles=old.vehicles)
    )
    print_result(instance, result)
    _print_changes(instance, old, result.schedule)
    return status


def _adds_progress(options: argparse.Namespace) -> bool:
    if not options.further or needs_import(options.file):
        return False
    from core.formats.importer import import_files

    project = load_project(options.file, drafts=False)[0]
    reading = import_files(
        options.further, corrections_from(options), project.instance, project.import_profile
    )
    return tells_of_progress(reading, project.instance)


def _saved_project(options: argparse.Namespace) -> Project:
    project, notes = load_project(options.file, drafts=False)
    for note in notes:
        print(note, file=sys.stderr)
    return project


def _plan_being_run(project: Project, options: argparse.Namespace) -> Plan:
    if not options.plan:
        return project.plan or refuse(str(options.file), _("holds no plan; name one with --plan"))
    schedule = load_schedule(options.plan)
    planned = {bar.job for bar in schedule.operations}
    if planned and planned.isdisjoint(job.name for job in project.instance.jobs):
        refuse(str(options.plan), _("has none of this shop's jobs"))
    # Its steps are those of the file itself, whatever has been added to that.
    is_added_to = options.further and not needs_import(options.file)
    return Plan(
        load_project(options.file, drafts=False)[0].instance if is_added_to else project.instance, schedule
    )


def _updated(
    project: Project,
    export: Sequence[Path],
    now: float | None,
    options: argparse.Namespace,
    overrule: bool,
    unlisted: str | None,
) -> Project:
    from core.update.run import update

    instance = project.instance
    reading = read_files(list(export), options, import_base(instance), project.import_profile, is_update=True)
    now = to_units(Clock(instance).ticks(instance.now or 0)) if now is None else now
    result = update(project, reading, now, overrule=overrule, unlisted=unlisted)
    lines = [*(f"{item.topic.title}: {item.subject}: {item.text}" for item in result.news), *result.notes]
    if not overrule and any(item.topic == Topic.DISPUTED for item in result.news):
        lines.append(_("What was reported stays. To let the export hold, use fjsp update with --overrule."))
    print(*lines, tally(result.news), sep="\n", file=sys.stderr)
    return result.project


def _with_events(instance: Instance, plan: Schedule, options: argparse.Namespace) -> Instance:
    from core.planning import events, progress

    def time(text: str) -> float:
        return _time(instance, text)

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
        instance = events.add_rush_order(
            instance, name, like, _whole(quantity), _time(instance, due, DUE_TIME)
        )
    return instance


def _time(instance: Instance, text: str, bare_date: timedelta = DAY_START) -> float:
    try:
        date = read_moment(text, bare_date)
    except ValueError as error:
        raise InputError([Problem("", str(error))]) from None
    if not isinstance(date, datetime):
        if abs(date) >= 1e12:
            raise InputError([Problem("", _('"{text}" is too large.').format(text=text))])
        return round(date, 3)
    if instance.start is None:
        raise InputError([Problem(text, _("is a date, but the shop has no plan start"))])
    return to_units(Clock(instance).ticks(date))


def _steadiness(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (value := float(text)) <= 1:
            return value
    raise argparse.ArgumentTypeError(_("must be a number from 0 to 1, not {text}").format(text=text))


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

    moved = changes(old, new, instance)
    print(_("Operations: {changes}.").format(changes=describe_changes(moved)), file=sys.stderr)
    rows = [
        [
            line.step_name(change.job, change.step),
            slot(change.before),
            slot(change.after),
            change_title(change),
        ]
        for change in moved
    ]
    print(f"moved {len(rows)}")
    if rows:
        print()
        print_table([[_("Operation"), _("Was"), _("Now"), _("Change")], *rows], text_columns=4)
