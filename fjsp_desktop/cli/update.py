"""`fjsp update`: brings a saved shop up to date from an export, and replans."""

import argparse
from functools import partial
from pathlib import Path

from core.formats.files import needs_import
from core.i18n import _
from core.model.problems import InputError, Problem
from fjsp_desktop.cli import replan
from fjsp_desktop.cli.options import Commands
from fjsp_desktop.cli.update_input import update_from


def add_parser(commands: Commands) -> None:
    """Declares `fjsp update` with its arguments."""
    parser = commands.add_parser(
        "update", help=_("take in today's export of orders and progress, and replan")
    )
    add = parser.add_argument
    add("file", type=Path, metavar="SHOP.json")
    add("export", type=Path, metavar="EXPORT")
    add("--now", required=True, metavar="TIME", help=_("the present, for which the export stands"))
    add(
        "--overrule",
        action="store_true",
        help=_("let the export hold also against progress that was reported"),
    )
    replan.add_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Updates the shop from the export, and replans."""
    if needs_import(options.file):
        raise InputError(
            [Problem(str(options.file), _("is not a saved shop; make one with fjsp solve --save"))]
        )
    export = [options.export, *options.further]
    update = partial(
        update_from, options=options, export=export, overrule=options.overrule, unlisted=options.other_jobs
    )
    return replan.replan(options, update)
