"""`fjsp change`: the window's commands on a saved shop, with no search."""

import argparse
import sys
from functools import partial
from pathlib import Path

from core.i18n import _
from core.planning.edits import refuse
from core.project.proposals import repair_move
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.change_flags import add_change_options, apply_change_flags, print_news
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.printing import print_figures
from fjsp_desktop.cli.progress import search_visibly
from fjsp_desktop.cli.saving import write_outputs


def add_parser(commands: shared.Commands) -> None:
    """Declares `fjsp change` with its arguments."""
    parser = commands.add_parser("change", help=_("record news, or move and pin work, without replanning"))
    parser.add_argument("file", type=Path, metavar="SHOP.json")
    parser.add_argument("--now", metavar="TIME", help=_("the present; until then all went by the plan"))
    add_change_options(parser)
    parser.add_argument("--repair", action="store_true", help=_("then search briefly around the last --move"))
    shared.add_limits(parser)
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Makes the changes, and writes the files that are asked for."""
    project = read_project(options.file, options)
    check_list_options(options, project.instance)
    if options.repair and not options.move:
        refuse("--repair", _("needs a --move"))
    project = apply_change_flags(project, options)
    if options.repair:
        job, step = options.move[-1][:2]
        command = partial(repair_move, step=(job, int(step)))
        repaired = search_visibly(command, project, shared.short_settings_from(options, project))
        print_news(repaired.news)
        project = repaired.project
    status = write_outputs(options, project)
    if project.plan and not project.plan_is_out_of_date:
        print_figures(project.instance, project.plan.schedule)
        return status
    print(_("The shop has no current plan now. Use fjsp replan, or fjsp solve."), file=sys.stderr)
    if options.out or options.gantt or options.lists or options.planned_dates or options.transport_orders:
        refuse("", _("Without a current plan, only --save can be written."))
    return status
