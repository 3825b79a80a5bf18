"""Parses the command line, runs a command, and turns errors into messages and exit statuses."""

import argparse
import atexit
import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from core.i18n import _
from core.model.problems import InputError, PinsMissedError, ProblemError
from fjsp_desktop import __version__
from fjsp_desktop.cli.output_checks import add_force_option, check_outputs
from fjsp_desktop.cli.statuses import BAD_INPUT, INTERRUPTED, PINS_MISSED
from fjsp_desktop.cli.streams import pipe_safe_streams

COMMANDS = (
    "solve",
    "check",
    "convert",
    "compare",
    "fleet",
    "change",
    "replan",
    "update",
    "promise",
    "risk",
    "late",
    "load",
)
"""Each is a module here, with a function `add_parser`."""
MOST_PROBLEMS_SHOWN = 50
OBJECTS_BETWEEN_COLLECTIONS = 200_000
"""At Python's usual 700, the collector would walk the solver's and the shop's objects again and again."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command in `arguments`, or in those of the process, and returns its exit status."""
    words = sys.argv[1:] if arguments is None else list(arguments)
    # Importing only the command that is named saves time. Help and errors need them all.
    named = [word for word in words[:1] if word in COMMANDS]
    with _rare_collections(), pipe_safe_streams():
        return _run(_parser(named or COMMANDS).parse_args(words))


@contextmanager
def _rare_collections() -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # Python would walk them all once more as it exits.
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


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


def _parser(names: Sequence[str] = COMMANDS) -> argparse.ArgumentParser:
    # Abbreviated flags would become promises that the next new flag breaks.
    parser = argparse.ArgumentParser("fjsp", description=_("Plans a job shop with AGVs."), allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"FJSP Desktop {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in names:
        import_module(f"fjsp_desktop.cli.{name}").add_parser(commands)
    for subparser in commands.choices.values():
        subparser.allow_abbrev = False
        add_force_option(subparser)
    return parser


def _list_problems(error: ProblemError) -> None:
    for problem in error.problems[:MOST_PROBLEMS_SHOWN]:
        print(problem, file=sys.stderr)
    if (more := len(error.problems) - MOST_PROBLEMS_SHOWN) > 0:
        print(_("... and {count} more").format(count=more), file=sys.stderr)
