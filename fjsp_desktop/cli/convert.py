"""`fjsp convert`: reads a shop in any format and writes it in another."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from core.formats.files import losses, save_project, save_shop
from core.formats.summary import summary
from core.i18n import _
from core.model.project import Project
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.options import Commands
from fjsp_desktop.cli.statuses import DONE


def add_parser(commands: Commands) -> None:
    """Declares `fjsp convert` with its arguments."""
    parser = commands.add_parser("convert", help=_("write a shop in another format"))
    parser.add_argument("file", type=Path, metavar="IN", help=_("a shop, in any format"))
    parser.add_argument("converted", type=Path, metavar="OUT", help=_(".json, .xlsx, .csv or .fjs"))
    add_input_options(parser)
    parser.set_defaults(run=run, plans=False)


def run(options: argparse.Namespace) -> int:
    """Writes the shop, and names what the new format cannot hold."""
    project = read_project(options.file, options)
    if options.converted.suffix.lower() == ".json":
        save_project(project, options.converted)
    else:
        lost = losses(project.instance, options.converted)
        without_import = replace(project, import_profile=None, last_export=None, export_digests={})
        if without_import != Project(project.instance):
            lost.append(_("Plans and solver settings"))
        if lost:
            heading = _('"{file}" cannot hold everything. This is left out:').format(
                file=options.converted.name
            )
            print(heading, *lost, sep="\n  ", file=sys.stderr)
        save_shop(project.instance, options.converted, project.settings.objective)
    print(f"{options.converted}: {summary(project.instance)}")
    return DONE
