"""`fjsp late`: why an order is late, and what would help."""

import argparse
from pathlib import Path

from core.analysis.explain import explanation_of
from core.analysis.figures import figures
from core.i18n import _
from core.model.project import Plan
from core.model.ticks import to_ticks
from core.model.wording import duration, when
from core.planning.edits import job_named, refuse
from core.project.plans import current_plan
from core.project.proposals import take_remedy
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.change_flags import print_news
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.printing import print_changes, print_table
from fjsp_desktop.cli.progress import progress_bar
from fjsp_desktop.cli.saving import write_outputs


def add_parser(commands: shared.Commands) -> None:
    """Declares `fjsp late` with its arguments."""
    parser = commands.add_parser("late", help=_("say why an order is late, and try remedies"))
    add = parser.add_argument
    add("file", type=Path, metavar="SHOP.json")
    add("job", metavar="JOB", nargs="?", help=_("without it, every late order is listed with its cause"))
    add("--remedy", type=shared.count, metavar="N", help=_("apply this remedy, and list what it moves"))
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Prints why orders are late, and the remedies for the one that is named."""
    from core.planning.what_if.remedies import remedies

    project = read_project(options.file, options)
    check_list_options(options, project.instance)
    plan = current_plan(project)
    instance = plan.instance
    if options.job is None:
        if options.remedy is not None:
            refuse("--remedy", _("a remedy is for one order; name it"))
        _print_causes(plan)
        return write_outputs(options, project)
    job = job_named(instance, options.job).name
    explanation = explanation_of(instance, plan.schedule)
    print(explanation.why_late(job))
    with progress_bar():
        found = remedies(plan, job) if explanation.lateness(job) else []
    print(f"remedies {len(found)}")
    rows = [
        [
            f"{number}. {remedy.text}",
            when(instance, to_ticks(remedy.finish)),
            ", ".join(harm.job for harm in remedy.harmed if harm.becomes_late) or "-",
            duration(instance, remedy.gain),
            str(len(remedy.moved)),
        ]
        for number, remedy in enumerate(found, 1)
    ]
    if rows:
        print()
        print_table([[_("Remedy"), _("Finish"), _("Becomes late"), _("Gain"), _("What moves")], *rows], 3)
    if options.remedy is None:
        return write_outputs(options, project)
    if options.remedy > len(found):
        refuse(f"--remedy {options.remedy}", _("there is no such remedy"))
    remedy = found[options.remedy - 1]
    outcome = take_remedy(project, remedy)
    status = write_outputs(options, outcome.project)
    print_news(outcome.news)
    print()
    print_changes(remedy.moved, remedy.plan)
    return status


def _print_causes(plan: Plan) -> None:
    instance = plan.instance
    explanation = explanation_of(instance, plan.schedule)
    rows = [
        [row.name, duration(instance, row.lateness or 0), late.cause(instance)]
        for row in figures(instance, plan.schedule).latest_first()
        if (late := explanation.lateness(row.name))
    ]
    print(f"late_jobs {len(rows)}")
    if rows:
        print()
        print_table([[_("Job"), _("Lateness"), _("Cause")], *rows], 3)
