"""Loading and saving by file name. The spreadsheet code is imported only when a file needs it."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.formats.atomic import write_atomically
from core.formats.decoding import decode
from core.formats.export.fjsplib import fjsplib_bytes
from core.formats.export.losses import fjsplib_losses, table_losses
from core.formats.guesses import NONE, Guess, Guesses, QuestionError, field_of
from core.formats.json import text as json_text
from core.formats.json.instance import renamed_keys
from core.formats.json.key_answers import answered, answers_by_name, open_keys, question
from core.formats.json.project import read_project, write_project
from core.formats.json.schedule import read_schedule, write_schedule
from core.formats.overwriting import is_same_file, overwrite_fault
from core.formats.source import (
    MAX_PROBLEMS,
    FilePath,
    check_bytes,
    check_cells,
    check_shape,
    is_json,
    read_bytes,
    refuse,
)
from core.i18n import _
from core.model.frozen import EMPTY
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.project import Origin, Project
from core.model.schedule import Schedule
from core.model.validation import validate

_FJSPLIB = (".fjs", ".txt")


def load(
    path: FilePath,
    *,
    keys: Mapping[str, str] = EMPTY,
    other_keys: str | None = None,
    profile: FilePath | None = None,
    answers: Mapping[str, str] = EMPTY,
) -> Instance:
    """Reads a valid shop from a file of any format, or raises InputError. Each guess is a warning.

    The shop remembers its file, so that `solve` uses the saved goal and `save` keeps the saved plans.

    An unknown key is a warning here, and `solve` refuses it. `keys` gives the key that each one means, or
    "custom" for one of the user's own. `other_keys="ignore"` says the latter of all the rest.

    An import's questions are answered by `profile`, which is a profile's file or a saved shop, and by
    `answers`. Those go by the command line's options: {"basis": "lot", "column:Bay": "centre"}.
    """
    if other_keys not in (None, "ignore"):
        refuse("other_keys", _('"{value}" is not one of {known}'), value=other_keys, known="ignore")
    project, notes = load_project(path, drafts=False, answers=answers, profile=profile)
    project = answered(project, answers_by_name(project, keys, others_are_own=bool(other_keys)))
    _warn([*notes, *(str(question(unknown)) for unknown in open_keys(project)[:MAX_PROBLEMS])])
    return replace(project.instance, loaded_from=Origin(os.path.abspath(path), project))


def load_schedule(path: FilePath) -> Schedule:
    """Reads a schedule file, or raises InputError. Whether it fits a shop is for `check` to say."""
    notes: list[str] = []
    schedule = read_schedule(_document(path, notes), Path(path).name, notes)
    _warn(notes)
    return schedule


def load_project(
    path: FilePath, drafts: bool = True, answers: Mapping[str, str] = EMPTY, profile: FilePath | None = None
) -> tuple[Project, list[str]]:
    """Returns the project and any warnings. Only with `drafts` may it be one saved half typed."""
    if needs_import(path):
        return _imported(path, answers, profile)
    notes: list[str] = []
    return read_project(_document(path, notes, answers), Path(path).name, notes, drafts), notes


def save(data: Instance | Schedule, path: FilePath, *, force: bool = False) -> None:
    """Saves a shop as .json, .xlsx, .csv or .fjs, or a schedule as JSON. Raises InputError or OSError.

    JSON keeps the plans and settings that the shop was loaded with. Only with `force` does it replace
    somebody's spreadsheet that the shop came from, or a shop that was saved with a plan by one without.
    """
    if not force and (cause := _loss(data, Path(path))):
        refuse(Path(path).name, _("{cause}; choose another name, or pass force=True"), cause=cause)
    if isinstance(data, Schedule):
        _write_openable(path, json_text.dump(write_schedule(data)))
        return
    save_shop(data, path, data.loaded_from.project.settings.objective if data.loaded_from else None)
    if lost := losses(data, path):
        heading = _('"{file}" cannot hold everything. This is left out:').format(file=Path(path).name)
        _warn([f"{heading} {'; '.join(lost)}"])
    if Path(path).suffix.lower() in (".json", ".xlsx"):
        _warn(renamed_keys(data))


def save_shop(instance: Instance, path: FilePath, objective: str | None) -> None:
    """Saves a shop for a caller that has itself guarded the path and told of the `losses`.

    JSON and a workbook keep `objective`, the goal that was chosen.
    """
    if problems := validate(instance):
        raise InputError(problems)
    _write_openable(path, _shop_bytes(instance, Path(path), objective))


def save_project(project: Project, path: FilePath, *, private: bool = False) -> list[str]:
    """Saves the project as JSON, and returns any warnings. A `private` file is for its owner alone."""
    _write_openable(path, json_text.dump(write_project(project)), private)
    return renamed_keys(*project.shops())


def losses(instance: Instance, path: FilePath) -> list[str]:
    """Names what `save` would leave out."""
    suffix = Path(path).suffix.lower()
    if suffix == ".csv":
        return table_losses(instance)
    return fjsplib_losses(instance) if suffix in _FJSPLIB else []


def needs_import(path: FilePath) -> bool:
    """Whether reading it may take guesses, which is so for all but JSON."""
    return Path(path).is_file() and not is_json(path)


def _project_to_save(instance: Instance, path: Path) -> Project:
    """The shop with what it was loaded with."""
    origin: Origin | None = instance.loaded_from
    if origin is None:
        return Project(instance)
    if instance == origin.project.instance or is_same_file(path, origin.path):
        return replace(origin.project, instance=instance)
    # The plans would carry what the program has taken out of the shop into its new file.
    return Project(instance, settings=origin.project.settings)


def _loss(data: Instance | Schedule, path: Path) -> str:
    """Why saving there would destroy something, or ""."""
    if isinstance(data, Schedule) or data.loaded_from is None or not path.is_file():
        return overwrite_fault(path, [])
    origin: Origin = data.loaded_from
    if path.suffix.lower() == ".json":
        project = _project_to_save(data, path)
        has_plan = bool(project.plan or project.kept_plans)
        return overwrite_fault(path, [origin.path], shop_file=origin.path, has_plan=has_plan)
    if is_same_file(path, origin.path) and _holds_only(origin.project, path):
        return ""
    return overwrite_fault(path, [origin.path])


def _holds_only(project: Project, path: Path) -> bool:
    """Whether the file is this shop as `save` writes it, with nothing that somebody has added."""
    old = read_bytes(path)
    new = _shop_bytes(project.instance, path, project.settings.objective)
    if path.suffix.lower() != ".xlsx":
        return old == new
    return _cells(old, path.name) <= _cells(new, path.name)


def _cells(workbook: bytes, name: str) -> set[tuple[str, object]]:
    from core.formats.sheets.workbooks import read_workbook

    sheets = read_workbook(workbook, name)
    return {(sheet.name, cell) for sheet in sheets for row in sheet.rows for cell in row if cell != ""}


@contextmanager
def _reopenable(as_json: bool = False) -> Iterator[None]:
    """Around the readers' checks of size: says why a file that fails them is not written."""
    try:
        yield
    except InputError as error:
        advice = (
            _("It was not written, as it could not be opened again. Remove some kept plans or orders.")
            if as_json
            else _("It was not written, as it could not be opened again. Save it as JSON.")
        )
        raise InputError([*error.problems, Problem("", advice)]) from None


def _write_openable(path: FilePath, data: bytes, private: bool = False) -> None:
    """Refuses a file that would be too large to open again, and so leaves the old one."""
    name = Path(path).name
    with _reopenable(as_json=data.startswith(b"{")):
        check_bytes(name, len(data), data)
    write_atomically(path, data, private=private)


def _shop_bytes(instance: Instance, path: Path, objective: str | None) -> bytes:
    suffix = path.suffix.lower()
    if suffix == ".json":
        project = _project_to_save(instance, path)
        settings = replace(project.settings, objective=objective)
        return json_text.dump(write_project(replace(project, settings=settings)))
    if suffix in _FJSPLIB:
        data = fjsplib_bytes(instance)
        with _reopenable():
            check_cells(path.name, len(data) // 4)
        return data
    if suffix == ".csv":
        return _csv_bytes(instance, path.name)
    if suffix != ".xlsx":
        refuse(path.name, _("a shop can be saved as .json, .xlsx, .csv or .fjs"))
    return _workbook_bytes(instance, path.name, objective)


def _csv_bytes(instance: Instance, name: str) -> bytes:
    from core.formats.export.shop_csv import csv_rows, shop_csv

    with _reopenable():
        check_shape(name, rows=csv_rows(instance))
        data = shop_csv(instance)
        check_cells(name, data.count(b"\n") + data.count(b","))
    return data


def _workbook_bytes(instance: Instance, name: str, objective: str | None) -> bytes:
    from core.formats.export.shop_workbook import shop_pages
    from core.formats.sheets.workbooks import check_unpacked_size
    from core.formats.sheets.writing import workbook_bytes

    pages = shop_pages(instance, objective)
    cells = sum((len(page.rows) + 1) * max(map(len, (page.header, *page.rows))) for page in pages)
    with _reopenable():
        check_cells(name, cells)
    data = workbook_bytes(pages)
    with _reopenable():
        check_unpacked_size(data, name)
    return data


def _imported(
    path: FilePath, answers: Mapping[str, str], profile: FilePath | None
) -> tuple[Project, list[str]]:
    from core.formats.importer import import_files
    from core.formats.profiles import load_profile

    reading = import_files([path], answers, profile=load_profile(profile) if profile else None)
    if isinstance(reading.error, QuestionError):
        raise InputError(line for question in reading.error.questions for line in _with_answers(question))
    instance = reading.valid_instance()
    unused = [
        _('the answer "{key}" has no effect on this file').format(key=key) for key in reading.unused(answers)
    ]
    return reading.project(instance), [*reading.statements(), *unused]


def _with_answers(question: Guess) -> list[Problem]:
    """The question, and what a program can pass to settle it."""
    if role := field_of(question.key):
        choices = [
            {question.key: NONE} if key == NONE else {f"column:{name}": role}
            for key, name in question.options.items()
        ]
    else:
        choices = [{question.key: value} for value in question.options]
    advice = _("Settle it with {flag}").format(flag=" | ".join(f"answers={choice}" for choice in choices))
    return [question.why or Problem("", question.label), *question.examples, Problem("", advice)]


def _document(path: FilePath, notes: list[str], answers: Mapping[str, str] | None = None) -> Any:
    """With `answers`, a code page is a question unless they name it."""
    guesses = Guesses(answers)
    name = Path(path).name
    text = decode(read_bytes(path), name, guesses, may_ask=answers is not None, among_others=True)
    if questions := guesses.questions():
        raise QuestionError(questions)
    document = json_text.parse(text, name)
    notes += [str(guess) for guess in guesses.made.values() if not (guess.routine or guess.why)]
    return document


def _warn(notes: Sequence[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
