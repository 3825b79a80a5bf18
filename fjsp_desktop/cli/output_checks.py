"""Checks every file that a command is to write, before it starts, so that no work is lost or waited for."""

import argparse
from pathlib import Path

from core.formats.atomic import check_writable
from core.formats.overwriting import holds_plan, is_same_file, overwrite_fault
from core.i18n import _
from core.model.problems import InputError, Problem

OUTPUTS = {
    "out": (".json", ".xlsx", ".csv"),
    "gantt": (".png", ".svg", ".pdf"),
    "save": (".json",),
    "transport_orders": (".csv", ".json"),
    "lists": (".pdf", ".xlsx", ".csv"),
    "planned_dates": (".csv", ".xlsx"),
    "save_profile": (),
    "converted": (),
}
"""The options that name an output, with their suffixes if those are fixed. Every other path is an input."""


def add_force_option(parser: argparse.ArgumentParser) -> None:
    """Adds `--force`, which lets an output replace a file that is otherwise protected."""
    parser.add_argument(
        "--force", action="store_true", help=_("let an output replace an input, or a shop with its plan")
    )


def check_outputs(options: argparse.Namespace) -> None:
    """Raises InputError for each output that cannot be written, or would destroy something."""
    problems = []
    earlier: list[Path] = []
    for name in OUTPUTS:
        path = getattr(options, name, None)
        if path is None:
            continue
        if any(is_same_file(path, other) for other in earlier):
            cause = _("this would overwrite another of the command's files")
        else:
            cause = _name_fault(name, path) or _loss(name, path, options) or _write_fault(path)
        earlier.append(path)
        if cause:
            place = str(path) if name == "converted" else f"--{name.replace('_', '-')} {path}"
            problems.append(Problem(place, cause))
    if problems:
        raise InputError(problems)


def _name_fault(name: str, path: Path) -> str:
    if OUTPUTS[name] and path.suffix.lower() not in OUTPUTS[name]:
        return _("the name must end in {suffixes}").format(suffixes=", ".join(OUTPUTS[name]))
    if path.is_dir() or not path.parent.is_dir():
        return _("no file can be written there")
    return ""


def _loss(name: str, path: Path, options: argparse.Namespace) -> str:
    if options.force or not path.is_file():
        return ""
    if name in ("save", "converted") and path.suffix.lower() == ".json":
        has_plan = name == "save" or holds_plan(options.file)
        cause = overwrite_fault(path, _inputs(options), shop_file=options.file, has_plan=has_plan)
    else:
        cause = overwrite_fault(path, _inputs(options))
    return cause and _("{cause}; choose another name, or add --force").format(cause=cause)


def _inputs(options: argparse.Namespace) -> list[Path]:
    values = []
    for name, value in vars(options).items():
        if name not in OUTPUTS:
            values += value if isinstance(value, list) else [value]
    return [value for value in values if isinstance(value, Path)]


def _write_fault(path: Path) -> str:
    try:
        check_writable(path)
    except OSError as error:
        return error.strerror or str(error)
    return ""
