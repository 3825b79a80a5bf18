"""Parses the command line, runs a command, and turns errors into messages and exit statuses."""

import argparse
import sys
from collections.abc import Sequence

from core.i18n import _
from core.model.problems import InputError, PinsMissedError, ProblemError
from fjsp_desktop import __version__
from fjsp_desktop.cli import (
    change,
    check,
    compare,
    convert,
    fleet,
    late,
    load,
    promise,
    replan,
    risk,
    solve,
    update,
)
from fjsp_desktop.cli.guard import add_force_option, check_outputs
from fjsp_desktop.cli.statuses import BAD_INPUT, INTERRUPTED, PINS_MISSED
from fjsp_desktop.cli.streams import lasting_streams

MOST_PROBLEMS_SHOWN = 50


def main(arguments: Sequence[str] | None = None) -> int:
    with lasting_streams():
        return _run(_parser().parse_args(arguments))


def _run(options: argparse.Namespace) -> int:
    try:
        check_outputs(options)
        return int(options.run(options))
    except InputError as error:
        _list_problems(error)
        return BAD_INPUT
    except PinsMissedError as error:
        print(
            _("No plan that keeps every pin was found in time. The best one missed these:"), file=sys.stderr
        )
        _list_problems(error)
        return PINS_MISSED
    except OSError as error:
        print(f"{error.filename or 'fjsp'}: {error.strerror or error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    # Abbreviated flags would become promises that the next new flag breaks.
    parser = argparse.ArgumentParser("fjsp", description=_("Plans a job shop with AGVs."), allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"FJSP Desktop {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (solve, check, convert, compare, fleet, change, replan, update, promise, risk, late, load):
        command.add_parser(commands)
    for subparser in commands.choices.values():
        subparser.allow_abbrev = False
        add_force_option(subparser)
    return parser


def _list_problems(error: ProblemError) -> None:
    for problem in error.problems[:MOST_PROBLEMS_SHOWN]:
        print(problem, file=sys.stderr)
    if (more := len(error.problems) - MOST_PROBLEMS_SHOWN) > 0:
        print(_("... and {count} more").format(count=more), file=sys.stderr)
