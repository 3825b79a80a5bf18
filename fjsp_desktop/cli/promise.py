"""`fjsp promise`: the date that a new order can be promised for."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from core.formats.text.dates import DUE_TIME
from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Instance
from core.model.project import Project
from core.model.ticks import to_ticks
from core.model.wording import duration, when
from core.planning.changes.new_orders import add_order, known_families
from core.planning.edits import refuse
from core.project.plans import current_plan, with_data
from core.project.present import set_present
from core.project.proposals import accept_offer, better_promise
from core.project.searching import Search, improve
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.change_flags import moment, print_news
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.lists import check_list_options
from fjsp_desktop.cli.printing import print_table
from fjsp_desktop.cli.progress import progress_bar, search_visibly
from fjsp_desktop.cli.saving import write_outputs

if TYPE_CHECKING:
    from core.planning.what_if.promising import Offer


def add_parser(commands: shared.Commands) -> None:
    """Declares `fjsp promise` with its arguments."""
    parser = commands.add_parser(
        "promise",
        help=_("find the date that a new order can be promised for"),
        epilog=_("Files are written with the order accepted. A shop with no current plan is planned first."),
    )
    add = parser.add_argument
    add("file", type=Path, metavar="SHOP.json")
    add("part", metavar="PART", help=_("a part, or a job whose routing to use"))
    add("quantity", type=shared.quantity, metavar="QUANTITY")
    add("--name", help=_("the new order's name"))
    add("--family", help=_("the new order's family; by default that of the part or of its latest order"))
    add("--now", metavar="TIME", help=_("the present; until then all went by the plan"))
    date = parser.add_mutually_exclusive_group().add_argument
    date("--by", metavar="TIME", help=_("the date that is wanted; it is accepted if it can be met"))
    add("--quick", action="store_true", help=_("do not search for a plan that costs other orders less"))
    date("--rushed", action="store_true", help=_("accept the rushed date, not the earliest"))
    shared.add_objective(parser)
    shared.add_limits(parser)
    shared.add_outputs(parser)
    add_input_options(parser)
    parser.set_defaults(run=run, algorithm="hybrid")


def run(options: argparse.Namespace) -> int:
    """Prints the dates that can be promised, and writes the shop with the order accepted."""
    from core.planning.what_if.promising import promise

    project = read_project(options.file, options)
    check_list_options(options, project.instance)
    order = options.part, options.quantity, options.name
    # A mistyped part or family is refused before any search.
    _check_family(project.instance, options.family)
    family = add_order(project.instance, *order, family=options.family).jobs[-1].family
    wanted = None if options.by is None else moment(project.instance, options.by, DUE_TIME)
    project = _with_current_plan(project, options)
    plan = current_plan(project)
    with progress_bar() as bar:
        answer = promise(plan, *order, wanted, family)
        if answer.urgent and answer.urgent.is_worth_a_search and not options.quick:
            text = _("If other work is just pushed back: {cost}. Looking for a better way…")
            print(text.format(cost=answer.urgent.cost.text(plan.instance)), file=sys.stderr)
            settings = shared.short_settings_from(options, project)
            search = Search(settings, should_stop=bar.interrupted.is_set, until_stalled=True)
            answer = better_promise(project, answer, search)
    rushed = answer.rushed or answer.earliest
    urgent = answer.urgent or answer.earliest
    accepted = rushed if options.rushed else answer.requested or answer.earliest
    status = write_outputs(options, accept_offer(project, accepted).project)
    print(f"order {answer.job}\ncomponent_orders {len(answer.components)}")
    if family:
        print(f"family {family}")
    _print_offer("earliest", answer.earliest, plan.instance)
    _print_offer("rushed", rushed, plan.instance)
    if wanted is not None:
        print(f"requested_met {'yes' if answer.requested else 'no'}")
    if answer.requested and answer.requested.chance:
        print(f"requested_chance {answer.requested.chance.chance:.3g}")
    _print_harm(urgent, plan.instance)
    return status


def _check_family(instance: Instance, family: str | None) -> None:
    """Refuses a family that the setups do not list, as its orders would silently need none."""
    known = known_families(instance)
    if family and family not in known and any(machine.setups for machine in instance.machines):
        refuse("--family", _('"{value}" is not one of {known}').format(value=family, known=", ".join(known)))


def _with_current_plan(project: Project, options: argparse.Namespace) -> Project:
    if options.now is not None:
        now = moment(project.instance, options.now)
        if project.plan:
            outcome = set_present(project, now)
            print_news(outcome.news)
            project = outcome.project
        else:
            project = with_data(project, replace(project.instance, now=now))
    if project.plan and not project.plan_is_out_of_date:
        return project
    print(_("The file holds no current plan, so the shop is planned first."), file=sys.stderr)
    return search_visibly(improve, project, shared.settings_from(options, project)).project


def _print_offer(key: str, offer: "Offer", instance: Instance) -> None:
    """Prints lines for programs to read, so they are not translated."""
    print(f"{key} {offer.finish:.15g}")
    if instance.start:
        print(f"{key}_date {Clock(instance).date(offer.finish).isoformat()}")
    if offer.chance:
        print(f"{key}_chance {offer.chance.chance:.3g}")
        print(f"{key}_p50 {offer.chance.likely:.15g}\n{key}_p90 {offer.chance.safe:.15g}")


def _print_harm(offer: "Offer", instance: Instance) -> None:
    def length(units: float | None) -> str:
        return "-" if units is None else duration(instance, units)

    print(f"answer {'searched' if offer.is_searched else 'quick'}")
    print(f"added_weighted_tardiness {offer.cost.added_lateness:.15g}")
    print(f"added_late_jobs {offer.cost.late_after - offer.cost.late_before}")
    print(f"delayed_by_rushing {len(offer.harmed)}")
    rows = [
        [harm.job, when(instance, to_ticks(harm.finish)), length(harm.delay), length(harm.lateness)]
        for harm in offer.harmed
    ]
    if rows:
        print()
        print_table([[_("Order that pays"), _("Finish"), _("Delayed by"), _("Then late by")], *rows], 2)
