"""Routings that name their machines in a column: a row per choice, or parallel lists."""

import re
from collections.abc import Callable, Iterable
from functools import partial

from core.formats.sheets.cells import Cell, Literal, fold, is_mark, is_number, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.labels import natural_order, skeleton
from core.formats.tables.values.numbers import UNITS
from core.formats.tables.vocabulary import unit_of
from core.i18n import _
from core.model.problems import Problem

_SEPARATORS = (r"\s*[;；|、/\n]\s*", r"\s*，\s*|,\s+", r"\s+", r"\s*[,，]\s*", r"[;；|、/,，\s]+")
PAIR = re.compile(
    r"([^,;|、/，；\n:：=(（]{1,80}?) ?[:：=(（] ?"  # the machine
    r"(\d+(?:[.,]\d+)?)[)）]?\s*(?:[,;|、/，；\s]\s*|$)"
)


def has_lists(table: Table, draft: Draft) -> bool:
    """Whether a cell names several machines. One machine may well be called "Saw, large"."""
    machine, time = table.column("machine"), table.column("time")
    if machine is None or time is None:
        return machine is not None
    texts = {cell for cell in table.filled(machine) if isinstance(cell, str) and not _is_one(cell, draft)}
    lists = [pieces for text in texts if len(pieces := _machines_in(text)) > 1]
    if not lists or table.own:
        return bool(lists)
    alone = set(map(fold, texts))
    if any(len(set(map(skeleton, pieces))) == 1 or fold(pieces[0]) in alone for pieces in lists):
        return True
    rows = [row for row in table.rows if len(_names(row.cells[machine], draft, lists=True)) > 1]
    if any(len(re.findall(r"[\d.]+", text_of(row.cells[time]))) > 1 for row in rows):
        return True
    text = _('"{name}" is read as one machine; if it is a list, choose the layout with lists')
    if not draft.guesses.given(f"layout:{table.name}"):
        draft.guesses.note(table.place(rows[0], machine), text, name=rows[0].cells[machine])
    return False


def choice_reader(table: Table, draft: Draft, lists: bool, pair: int) -> Callable[[Row], dict[str, float]]:
    """Reads one pair of machine and time columns."""
    machine, times = table.columns("machine")[pair], table.columns("time")
    time = times[min(pair, len(times) - 1)] if times else None
    timers = {unit: draft.numbers.timer(table, time, unit) for unit in (None, *UNITS)}

    def read(row: Row) -> dict[str, float]:
        cell, unit = (
            row.cells[machine],
            unit_of(text_of(table.cell(row, "unit"))) if "unit" in table.roles else None,
        )
        timer, value = timers.get(unit), "" if time is None else row.cells[time]
        if _is_blank(cell, draft):
            if not is_mark(value) and pair < len(times):
                table.fail(row, machine, _("a time is given, but no machine"))
            return {}
        if timer is None:
            table.fail(row, table.column("unit"), _("the time unit must be s, min or h"))
            return {}
        if time is None:
            pairs = table.read(row, machine, partial(_pairs, timer))
        elif value != "" and is_mark(value):
            return {}
        else:
            names = _names(cell, draft, lists)
            pairs = table.read(row, time, partial(_times, names, timer, draft, table, row))
        if isinstance(cell, float) and cell % 1:
            table.fail(
                row, machine, _("{text} is no machine; a list may have turned into a number"), text=cell
            )
        found = {draft.machine(name)["name"]: value for name, value in pairs or [(text_of(cell), 0)]}
        if pairs and len(found) < len(pairs):
            table.fail(row, machine, _("an operation names the same machine twice"))
        return found

    return read


def declare_machines(table: Table, draft: Draft, lists: bool) -> None:
    """In the order of their numbers, where they have any."""
    cells = dict.fromkeys(cell for at in table.columns("machine") for cell in table.filled(at))
    if "time" in table.roles:
        names = [name for cell in cells if not _is_blank(cell, draft) for name in _names(cell, draft, lists)]
    else:
        names = [name.strip() for cell in cells for name, _time in PAIR.findall(text_of(cell))]
        if cells and not names:
            table.require("time")
    if not table.own:
        draft.number_machines(names)
    for name in sorted(names, key=natural_order) if len(set(map(skeleton, names))) == 1 else names:
        draft.machine(name)


def _is_one(cell: Cell, draft: Draft) -> bool:
    return isinstance(cell, Literal) or cell in draft.machines


def _is_blank(cell: Cell, draft: Draft) -> bool:
    return is_mark(cell) and text_of(cell).lower() != "x" and not _is_one(cell, draft)


def _names(cell: Cell, draft: Draft, lists: bool) -> list[str]:
    return (
        _machines_in(cell)
        if lists and isinstance(cell, str) and not _is_one(cell, draft)
        else [text_of(cell)]
    )


def _machines_in(text: str) -> list[str]:
    pieces = _stripped(re.split(r"[,，;；|、/\n]| or |或", _unbracketed(text)))
    words = pieces[0].split() if len(pieces) == 1 else []
    return (
        words
        if len(words) > 1 and len(set(map(skeleton, words))) == 1 and "#" in skeleton(words[0])
        else pieces
    )


def _unbracketed(text: str) -> str:
    return text[1:-1] if text[:1] + text[-1:] in ("[]", "{}", "()", "（）", "【】") else text


def _stripped(pieces: Iterable[str]) -> list[str]:
    return [text for piece in pieces if (text := piece.strip(" '\""))]


def _times(
    names: list[str], timer: Callable[[Cell], float], draft: Draft, table: Table, row: Row, cell: Cell
) -> list[tuple[str, float]]:
    cell = _unbracketed(cell) if isinstance(cell, str) else cell
    if len(names) > 1 and isinstance(cell, str):
        splits = (_stripped(re.split(separator, cell)) for separator in _SEPARATORS)
        pieces = next((pieces for pieces in splits if len(pieces) == len(names)), None)
        if pieces and not (re.fullmatch(r"\d+,\d+", cell) and _is_decimal_comma(cell, draft, table, row)):
            return [(name, timer(piece)) for name, piece in zip(names, pieces, strict=True)]
    if isinstance(cell, str) and len(re.findall(r"[\d.]+", cell)) > 1 and ":" not in cell:
        one_number = is_number(cell) and not re.search(r", | (?!\d{3}\b)", cell)
        one_number &= not (" " in names[0] and re.fullmatch(r"\d+ \d+", cell))
        if not one_number or (len(names) > 1 and not _is_decimal_comma(cell, draft, table, row)):
            raise CellError(_('the times "{text}" are not as many as the machines'), cell)
    return [(name, timer(cell)) for name in names]


def _is_decimal_comma(cell: str, draft: Draft, table: Table, row: Row) -> bool:
    """Beside two machines, 7,5 is either a time for each or one for both."""
    commas_list = "," in text_of(table.cell(row, "machine")) or table.delimiter == ","
    suspected = "comma" in draft.numbers.evidence or draft.guesses.given("decimal")
    if "," not in cell or (commas_list and not suspected):
        return False
    why = Problem(table.place(row), _('"{text}" may be one time or two').format(text=cell))
    return draft.numbers.ask_decimal_sign(why) == "comma"


def _pairs(timer: Callable[[Cell], float], cell: Cell) -> list[tuple[str, float]]:
    text = _unbracketed(text_of(cell))[:20_000]
    if not text or PAIR.sub("", text).strip():
        raise CellError(
            _('there is no column of times, and "{text}" is not a list such as M1: 12, M2: 15'), cell
        )
    return [(name.strip(), timer(time)) for name, time in PAIR.findall(text)]
