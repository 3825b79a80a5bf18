"""Reads a command's input file, showing what came of it and taking answers to its questions."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from core.formats.files import load_project, needs_import
from core.formats.guesses import NONE, QuestionError
from core.formats.sheets.cells import fold
from core.formats.summary import outcome, worked_example
from core.i18n import N_, _
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.project import ImportProfile, Project
from core.update.last_export import remember_export
from fjsp_desktop.cli.import_advice import flag, question_lines, with_advice
from fjsp_desktop.cli.unknown_keys import with_keys_settled

if TYPE_CHECKING:
    from core.formats.importer import Reading

# By the key of the guess that each corrects. The readers check the values, which depend on the file.
_CORRECTIONS = {
    "layout": (
        "NAME",
        N_(
            "wide, long, lists or sequence; for text, fjsplib, shared-time, "
            "job-shop, uneven, taillard, flow-shop or arcs"
        ),
    ),
    "encoding": ("NAME", N_("such as utf-8, gb18030 or cp1252")),
    "delimiter": ("NAME", N_("comma, semicolon, tab, bar, space, or any one sign")),
    "decimal": ("point|comma", N_("the decimal sign")),
    "header_row": ("N", N_("the row of the header; 0 if there is none")),
    "cannot": ("MARK|none", N_('what stands for "cannot" in a wide table, such as 0 or 999')),
    "count_from": ("0|1", N_("the number of the first machine")),
    "steps": ("numbers|rows|names|choices", N_("what gives the order of a job's steps")),
    "same_number": ("steps|choices", N_("what different operations with one step number are")),
    "paired_columns": ("steps|machines", N_("what the columns of a sheet of times stand for")),
    "basis": ("piece|lot", N_("whether a time is for one piece or for the order's whole quantity")),
    "other_columns": ("ignore", N_("leave out the columns, or keys, that are not understood")),
    "bad_rows": (
        "skip|fill",
        N_("set unusable rows aside; fill first takes a blank time as 0 and a blank quantity as 1"),
    ),
    "blank_order": ("above|skip", N_("what becomes of rows with no order number")),
    "repeats": ("once|each", N_("whether rows that repeat the order, machine and time are one step")),
    "step_in_order": ("yes|no", N_("whether an order's number ends in its step's")),
    "shift_days": ("DAYS", N_("the days of shifts that name none, such as Mon-Fri")),
    "agv_speed": (
        "N|none",
        N_("the distance that an AGV covers in a minute, for a table of distances"),
    ),
    "agv_type": ("NAME", N_("the type of vehicle, in a LIF layout that is for several")),
    "colon_times": ("h|min", N_("whether a time such as 4:30 begins with hours or minutes")),
    "lead_days": ("N", N_("the days for outside work that gives no lead time")),
    "oven_counts": ("pieces|orders", N_("what an oven's size counts, if no column gives the steps' sizes")),
    "shifts": ("always|one|two|three", N_("when the machines work that have no shifts")),
    "outside_days": ("calendar|working", N_("which days the lead time of outside work counts")),
    "last_number": (
        "fleet|ignore",
        N_("whether the last number of a research file's first line counts the AGVs"),
    ),
    "shop_unit": ("s|min|h", N_("the unit that a new shop keeps its times in")),
    "station": ("PLACE|none", N_("the load/unload station")),
    "time_unit": ("s|min|h", N_("the unit of times that name none")),
    "start": ("DATE", N_("the plan's start, such as 2027-01-11T06:00")),
    "date_order": ("dmy|mdy|ymd", N_("the order of day, month and year")),
    "date_numbers": ("dates|times", N_("what a number such as 46400 is among dates")),
    "due_time": ("end|start", N_("when in its day a due date with no time falls")),
    "priority": ("weight|rank", N_("whether a high number or 1 matters most")),
    "other_jobs": ("keep|remove", N_("for jobs that an added table of orders does not list")),
}
_BY_SUBJECT = {
    "sheet": (
        "NAME=KIND",
        N_("such as routings, orders, progress, machines, workers, shifts, travel or ignore"),
    ),
    "column": (
        "HEADER=ROLE",
        N_("such as job, number, centre, time, quantity, due or ignore; none=ROLE if no column has it"),
    ),
    "only": ("HEADER=VALUES", N_("read only the rows with one of these values, such as Status=Open,Started")),
    "status": ("WORD=STATE", N_("open, started, finished, held or cancelled")),
    "unit": ("WORD=UNIT", N_("what a word for a unit means, such as s, min, h, d or pcs/h")),
    "location": ("PLACE=LOCATION", N_("where a machine or the station is in a floor layout")),
    "flag": ("WORD=yes|no", N_("what a word in a column of ticks means")),
}
_MAIN_ROLES = {"number": "step", "centre": "machine"}


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """Adds the options that say how a file is read, and that answer its questions."""
    add = parser.add_argument_group(_("reading spreadsheets and text")).add_argument
    more = _("a further file of orders, machines or travel times")
    add("--with", dest="further", type=Path, action="append", default=[], metavar="FILE", help=more)
    add(
        "--profile",
        type=Path,
        metavar="FILE",
        help=_("take the answers from a profile, or from a saved shop"),
    )
    add("--save-profile", type=Path, metavar="FILE", help=_("write the answers, for the next such file"))
    add("--explain", action="store_true", help=_("also state the routine guesses, and each column's role"))
    meaning = _('what an unknown key of a JSON file means, or "custom" if it is your own')
    add("--key", type=_assignment, action="append", default=[], metavar="NAME=KEY", help=meaning)
    for key, (shape, text) in _BY_SUBJECT.items():
        add(flag(key), type=_assignment, action="append", default=[], metavar=shape, help=_(text))
    for key, (shape, text) in _CORRECTIONS.items():
        add(flag(key), metavar=shape, help=_(text))


def corrections_from(options: argparse.Namespace) -> dict[str, str]:
    """Returns the options' answers, by the key of the guess that each corrects."""
    corrections = {key: value for key in _CORRECTIONS if (value := getattr(options, key)) is not None}
    for key in _BY_SUBJECT:
        for name, value in getattr(options, key):
            if (key, name) == ("column", NONE):
                corrections[f"{_MAIN_ROLES.get(value, value)}_column"] = NONE
            else:
                corrections[f"{key}:{name}"] = value
    return corrections


def read_project(path: Path, options: argparse.Namespace) -> Project:
    """Reads the command's shop, with its further files and the options' answers."""
    if needs_import(path):
        reading = read_files([path, *options.further], options)
        project = remember_export(reading.project(reading.valid_instance()), reading)
        return with_keys_settled(project, options)
    project = read_saved_project(path, options)
    if not options.further:
        unused = [key for key in corrections_from(options) if key != "encoding"]
        if options.profile:
            unused.append("profile")
        _say_unused(unused)
        _save_profile(project.import_profile, options)
        return project
    reading = read_files(options.further, options, project.instance, project.import_profile)
    return remember_export(reading.project(reading.valid_instance(), project), reading)


def read_saved_project(path: Path, options: argparse.Namespace) -> Project:
    """Reads a JSON shop by itself, with the options' answers about its unknown keys."""
    try:
        project, notes = load_project(path, drafts=False, answers=corrections_from(options))
    except QuestionError as error:
        raise InputError(question_lines(error.questions)) from None
    _say(notes)
    return with_keys_settled(project, options)


def read_files(
    paths: list[Path],
    options: argparse.Namespace,
    into: Instance | None = None,
    profile: ImportProfile | None = None,
    is_update: bool = False,
) -> "Reading":
    """Imports with the options' answers, and says what came of it. Raises InputError if a question is open.

    The reading may still hold another error, which `valid_instance` raises.
    """
    from core.formats.importer import import_files
    from core.formats.profiles import load_profile

    corrections = corrections_from(options)
    # With --vehicles, the fleet in a file's first line no longer matters.
    implied = {"last_number": "ignore"} if getattr(options, "vehicles", None) else {}
    profile = load_profile(options.profile) if options.profile else profile
    reading = import_files(paths, implied | corrections, into, profile, is_update)
    has_foreign_table = any(not table.own for table in reading.tables)
    if reading.instance and has_foreign_table and not reading.error and not is_update:
        title, *steps = worked_example(reading.instance, reading.report.orders)
        _say([outcome(reading.instance), _("For example {order}").format(order=title)])
        _say(f"  {step}" for step in steps)
    _say(reading.statements(options.explain))
    if isinstance(reading.error, QuestionError):
        raise InputError([*_misspelt(reading, corrections), *question_lines(reading.error.questions)])
    if reading.error and not (reading.instance and is_update):
        advised = with_advice(reading.error.problems, is_only_table=len(reading.tables) < 2)
        reading.error = InputError(advised)
    if not reading.error:
        if misspelt := _misspelt(reading, corrections):
            raise InputError(misspelt)
        _say_unused(key for key in reading.unused(corrections) if key not in ("bad_rows", "blank_order"))
        _save_profile(reading.profile, options)
    return reading


def _misspelt(reading: "Reading", corrections: dict[str, str]) -> list[Problem]:
    """Returns a problem for each option that names a header or a table that the files do not have."""
    names = {fold(name) for table in reading.tables for name in (table.name, *table.headers)}
    cause = _('there is no "{name}" to which this could apply')
    problems = []
    for unused in reading.unused(corrections):
        key, _colon, name = unused.partition(":")
        if key not in ("sheet", "column", "only") or not reading.tables:
            continue
        # A reading that failed may not have got as far as an option whose name is right.
        if not reading.error or fold(name.rpartition("!")[2]) not in names:
            problems.append(Problem(flag(key), cause.format(name=name)))
    return problems


def _save_profile(profile: ImportProfile | None, options: argparse.Namespace) -> None:
    if options.save_profile:
        from core.formats.profiles import save_profile

        save_profile(profile or ImportProfile(), options.save_profile)


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=")
    if not sign:
        raise argparse.ArgumentTypeError(
            _('"{text}" needs a name, an equals sign and a value').format(text=text)
        )
    return name, value


def _say_unused(keys: Iterable[str]) -> None:
    # --other-columns also answers for a shop's unknown keys.
    flags = [flag(key) for key in keys if key != "other_columns"]
    _say(_("{flag} has no effect on this file").format(flag=each) for each in flags)


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
