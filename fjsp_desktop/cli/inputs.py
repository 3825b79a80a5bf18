"""Reads a command's input file, stating what was guessed and taking corrections."""

import argparse
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from core.formats.files import load_project, needs_import
from core.formats.guesses import QuestionError
from core.formats.sheets.cells import fold
from core.i18n import N_, _
from core.model.problems import InputError, Problem
from core.model.project import Project

# By the key of the guess that each corrects. The readers check the values, which depend on the file.
_CORRECTIONS = {
    "layout": ("NAME", N_("wide, long, lists or sequence; for text, fjsplib, shared-time or job-shop")),
    "encoding": ("NAME", N_("such as utf-8, gb18030 or cp1252")),
    "delimiter": ("NAME", N_("comma, semicolon, tab, bar or space")),
    "decimal": ("point|comma", N_("the decimal sign")),
    "header_row": ("N", N_("the row of the header; 0 if there is none")),
    "cannot": ("MARK|none", N_('what stands for "cannot" in a wide table, such as 0 or 999')),
    "count_from": ("0|1", N_("the number of the first machine")),
    "steps": ("numbers|rows|names", N_("what gives the order of a job's steps")),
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
    "sheet": ("NAME=KIND", N_("routings, orders, machines, travel, shifts, downtime, setups or ignore")),
    "column": ("HEADER=ROLE", N_("such as job, part, step, machine, time, times, quantity, due or ignore")),
}


def add_input_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(_("reading spreadsheets and text")).add_argument
    more = _("a further file of orders, machines or travel times")
    add("--with", dest="further", type=Path, action="append", default=[], metavar="FILE", help=more)
    for key, (shape, text) in _BY_SUBJECT.items():
        add(_flag(key), type=_assignment, action="append", default=[], metavar=shape, help=_(text))
    for key, (shape, text) in _CORRECTIONS.items():
        add(_flag(key), metavar=shape, help=_(text))


def read_project(path: Path, options: argparse.Namespace) -> Project:
    corrections = {key: value for key in _CORRECTIONS if (value := getattr(options, key)) is not None}
    corrections |= {f"{key}:{name}": value for key in _BY_SUBJECT for name, value in getattr(options, key)}
    if needs_import(path):
        return _imported([path, *options.further], corrections, None)
    project, notes = load_project(path, drafts=False)
    _say(notes)
    if options.further:
        return _imported(options.further, corrections, project)
    _say_unused(corrections)
    return project


def _imported(paths: list[Path], corrections: dict[str, str], project: Project | None) -> Project:
    from core.formats.importer import import_files

    reading = import_files(paths, corrections, project.instance if project else None)
    _say(reading.statements())
    if isinstance(reading.error, QuestionError):
        question = reading.error.guess
        key, colon, subject = question.key.partition(":")
        answers = _CORRECTIONS[key][0] if question.free else "|".join(question.options)
        flag = (
            f"{_flag(key)} {subject}={answers}" if colon and key in _BY_SUBJECT else f"{_flag(key)} {answers}"
        )
        raise InputError([*reading.error.problems, Problem("", _("Settle it with {flag}").format(flag=flag))])
    instance = reading.valid_instance()
    unused = [key for key in corrections if fold(key) not in reading.guesses.used]
    if missing := [key.partition(":") for key in unused if ":" in key]:
        cause = _('there is no "{name}" to which this could apply')
        raise InputError(Problem(_flag(key), cause.format(name=name)) for key, _colon, name in missing)
    _say_unused(unused)
    return replace(project, instance=instance) if project else Project(instance)


def _flag(key: str) -> str:
    return "--" + key.partition(":")[0].replace("_", "-")


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=")
    if not sign:
        raise argparse.ArgumentTypeError(
            _('"{text}" needs a name, an equals sign and a value').format(text=text)
        )
    return name, value


def _say_unused(keys: Iterable[str]) -> None:
    _say(_("{flag} has no effect on this file").format(flag=_flag(key)) for key in keys)


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)
