"""`fjsp risk`: each order's chance of being on time."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from core.analysis.chances import Chances, chance_text
from core.analysis.variation import measured_variation
from core.formats.export.handouts import save_chances
from core.i18n import _
from core.model.instance import Instance
from core.model.ticks import to_ticks
from core.model.wording import when
from core.planning.edits import valid
from core.project.plans import current_plan
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.options import Commands
from fjsp_desktop.cli.printing import print_expected, print_table
from fjsp_desktop.cli.progress import progress_bar
from fjsp_desktop.cli.statuses import DONE


def add_parser(commands: Commands) -> None:
    """Declares `fjsp risk` with its arguments."""
    parser = commands.add_parser("risk", help=_("give each order's chance of being on time"))
    add = parser.add_argument
    add("file", type=Path, metavar="SHOP.json")
    add("--seed", type=int, default=0, metavar="N", help=_("default: 0"))
    add("--out", type=Path, metavar="RISK.csv", help=_("write the table as .csv or .xlsx"))
    add("--variation", type=float, metavar="SHARE", help=_("such as 0.25; default: the shop's"))
    add("--lists-per", choices=("centre", "machine"), default="centre", help=_("default: centre"))
    add("--at-risk", action="store_true", help=_("only the orders that are on time on paper, but at risk"))
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Simulates the plan, and prints or writes each order's chance."""
    from core.planning.risk import chances_of

    plan = current_plan(read_project(options.file, options))
    if options.variation is not None:
        plan = replace(plan, instance=valid(replace(plan.instance, variation=options.variation)))
    if not plan.instance.variation:
        print(_("The shop has no variation, so every order finishes as planned."), file=sys.stderr)
    with progress_bar():
        chances = chances_of(plan, options.seed, per_machine=options.lists_per == "machine")
    orders = [own.name for own in chances.at_risk] if options.at_risk else None
    if options.out:
        save_chances(plan.instance, chances, options.out, orders)
    print_expected(chances)
    print(f"runs {chances.runs}")
    if measured := measured_variation(plan.instance):
        print(f"reported_variation {measured.variation:.2f}\nreported_ratio {measured.ratio:.2f}")
    if not options.out:
        print()
        _print_orders(plan.instance, chances, list(chances.orders) if orders is None else orders)
    return DONE


def _print_orders(instance: Instance, chances: Chances, orders: list[str]) -> None:
    def moment(units: float | None) -> str:
        return "-" if units is None else when(instance, to_ticks(units))

    rows = [[_("Order"), _("Due"), _("Finish"), _("Likely finish"), _("Safe finish"), _("On time")]]
    for own in map(chances.orders.__getitem__, orders):
        chance = "-" if own.chance is None else chance_text(own.chance)
        rows.append([own.name, *map(moment, (own.due, own.planned, own.likely, own.safe)), chance])
    print_table(rows)
