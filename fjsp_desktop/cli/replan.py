"""`fjsp replan`: plans anew from the present."""

import argparse
import sys
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from core.analysis.changes import changes
from core.analysis.feasibility import check
from core.formats.files import load_schedule, needs_import
from core.i18n import _
from core.model.instance import with_fleet
from core.model.problems import PinsMissedError
from core.model.project import Plan, Project
from core.model.schedule import Schedule
from core.planning.edits import refuse
from core.planning.matching import realigned
from core.project import searching
from core.project.outcome import Command
from core.project.plans import plan_of, with_new_plan
from core.update.detection import tells_of_progress
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.change_flags import add_change_options, apply_change_flags, print_news
from fjsp_desktop.cli.inputs import add_input_options, corrections_from, read_project, read_saved_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.printing import print_changes, print_result
from fjsp_desktop.cli.progress import search_visibly
from fjsp_desktop.cli.saving import write_outputs
from fjsp_desktop.cli.update_input import add_answer_options, update_from


def add_parser(commands: shared.Commands) -> None:
    """Declares `fjsp replan` with its arguments."""
    parser = commands.add_parser("replan", help=_("plan anew from the present, keeping what has happened"))
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--now", metavar="TIME", help=_("the present; until then all went by the plan"))
    add_options(parser)
    parser.set_defaults(run=run)


def add_options(parser: argparse.ArgumentParser) -> None:
    """Adds the options that `fjsp replan` and `fjsp update` share."""
    add = parser.add_argument
    add(
        "--plan",
        type=Path,
        metavar="SCHEDULE.json",
        help=_("the plan being run; default: the one in the file"),
    )
    add(
        "--steadiness",
        type=_steadiness,
        metavar="0..1",
        help=_("0 for the best plan, 1 to change as little as possible; default: as saved, or 0.5"),
    )
    add_change_options(parser)
    add_answer_options(parser)
    shared.add_algorithm(parser)
    shared.add_objective(parser)
    shared.add_just_in_time(parser)
    shared.add_limits(parser)
    shared.add_outputs(parser)
    add_input_options(parser)


def run(options: argparse.Namespace) -> int:
    """Replans, after an update if the further files tell of progress."""
    if _adds_progress(options):
        unlisted = options.other_jobs or "keep"
        return replan(
            options, partial(update_from, options=options, export=options.further, unlisted=unlisted)
        )
    return replan(options)


def replan(options: argparse.Namespace, update: Command | None = None) -> int:
    """Applies the flags' changes and replans. With `update`, the shop is first updated from an export."""
    project = read_saved_project(options.file, options) if update else read_project(options.file, options)
    check_list_options(options, project.instance)
    schedule = _schedule_being_run(project, options)
    project = apply_change_flags(_with_plan(schedule, project, options), options, update)
    settings = shared.settings_from(options, project)
    if options.steadiness is not None:
        settings = replace(settings, steadiness=options.steadiness)
    command = partial(searching.replan, keep_as=_("Before update {number}") if update else None)
    try:
        searched = search_visibly(command, project, settings)
    except PinsMissedError:
        _save_without_new_plan(project, options)
        raise
    status = write_outputs(options, _without_broken_plans(searched.project, options), schedule.vehicles)
    print_news(searched.news)
    print_result(project.instance, searched.result)
    if searched.baseline:
        plan = plan_of(searched.project)
        print_changes(
            changes(realigned(searched.baseline, plan.instance), plan.schedule, plan.instance), plan
        )
    return status


def _adds_progress(options: argparse.Namespace) -> bool:
    if not options.further or needs_import(options.file):
        return False
    from core.formats.importer import import_files

    project = read_saved_project(options.file, options)
    reading = import_files(
        options.further, corrections_from(options), project.instance, project.import_profile
    )
    return tells_of_progress(reading, project.instance)


def _schedule_being_run(project: Project, options: argparse.Namespace) -> Schedule:
    if not options.plan:
        plan = project.plan or refuse(str(options.file), _("holds no plan; name one with --plan"))
        return plan.schedule
    schedule = load_schedule(options.plan)
    planned = {bar.job for bar in schedule.operations}
    if planned and planned.isdisjoint(job.name for job in project.instance.jobs):
        refuse(str(options.plan), _("has none of this shop's jobs"))
    return schedule


def _with_plan(schedule: Schedule, project: Project, options: argparse.Namespace) -> Project:
    """Returns the project with the schedule as its plan, and with that schedule's fleet."""
    if not options.plan:
        if schedule.vehicles is None:
            return project
        made_for = plan_of(project).instance
    elif options.further and not needs_import(options.file):
        # Its steps are those of the file itself, whatever has been added to that.
        made_for = read_saved_project(options.file, options).instance
    else:
        made_for = project.instance
    planned = with_new_plan(replace(project, instance=made_for), schedule)
    return replace(planned, instance=with_fleet(project.instance, schedule.vehicles))


def _save_without_new_plan(project: Project, options: argparse.Namespace) -> None:
    """Saves the shop's changes, which would otherwise be lost because no plan was found."""
    if options.save:
        write_outputs(options, _without_broken_plans(project, options), only_shop=True)
        text = _("The shop is saved as {path}, with its news but no new plan. Replan it with --unpin.")
        print(text.format(path=options.save), file=sys.stderr)


def _without_broken_plans(project: Project, options: argparse.Namespace) -> Project:
    """Drops plans that fail the check. One from `--plan` may be for data that we do not have."""
    if not options.plan:
        return project

    def holds(plan: Plan) -> bool:
        return not check(plan.instance, plan.schedule)

    plan = project.plan if project.plan and holds(project.plan) else None
    if plan and plan.handed_out and not holds(plan.handed_out):
        plan = replace(plan, handed_out=None)
    return replace(project, plan=plan, kept_plans=tuple(filter(holds, project.kept_plans)))


def _steadiness(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (value := float(text)) <= 1:
            return value
    raise argparse.ArgumentTypeError(_("must be a number from 0 to 1, not {text}").format(text=text))
