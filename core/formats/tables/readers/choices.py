"""Routings that name their machines in a column: a row per choice, or parallel lists."""

import re
from collections.abc import Callable
from functools import partial

from core.formats.sheets.cells import Cell, Literal, fold, is_error, is_mark, is_number, text_of
from core.formats.tables.bad_rows import fail_blank, is_filled
from core.formats.tables.draft import Draft
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.labels import natural_order, skeleton
from core.formats.tables.values.lists import PAIR, machines_in, stripped, unbracketed
from core.formats.tables.values.time_formats import TimeColumn
from core.formats.tables.vocabulary import is_alternative
from core.i18n import _
from core.model.problems import Problem

_SEPARATORS = (r"\s*[;；|、/\n]\s*", r"\s*，\s*|,\s+", r"\s+", r"\s*[,，]\s*", r"[;；|、/,，\s]+")
_NARROW = str.maketrans("０１２３４５６７８９．", "0123456789.")
_NO_NUMBER = ("nan", "null", "none")


def has_lists(table: Table, draft: Draft) -> bool:
    """Whether a cell names several machines. One machine may well be called "Saw, large"."""
    machine = table.column("machine")
    time = table.column("time")
    if machine is None or time is None:
        return machine is not None
    if any(
        len(_names(cell, draft, True)) > 1 for at in table.columns("machine")[1:] for cell in table.sample(at)
    ):
        return True
    texts = {cell for cell in table.filled(machine) if isinstance(cell, str) and not _is_one(cell, draft)}
    texts = {text for text in texts if not is_error(text)}
    lists = [pieces for text in texts if len(pieces := machines_in(text)) > 1]
    if not lists or table.own:
        return bool(lists)
    alone = set(map(fold, texts))
    if any(all(map(draft.is_known_place, pieces)) for pieces in lists):
        return True
    if any(len(set(map(skeleton, pieces))) == 1 or fold(pieces[0]) in alone for pieces in lists):
        return True
    rows = [row for row in table.rows if len(_names(row.cells[machine], draft, lists=True)) > 1]
    if any(len(re.findall(r"[\d.]+", text_of(row.cells[time]))) > 1 for row in rows):
        return True
    if all(piece[0].islower() for pieces in lists for piece in pieces[1:]) or draft.guesses.given(
        layout_key(table)
    ):
        return False
    why = _('"{name}" may be one machine or a list of several').format(name=text_of(rows[0].cells[machine]))
    options = {"long": _("One machine"), "lists": _("A list of machines")}
    problem = Problem(table.place(rows[0], machine), why)
    return (
        draft.guesses.ask(layout_key(table), table.about(_("Layout")), options, problem, meanwhile="long")
        == "lists"
    )


def layout_key(table: Table) -> str:
    return f"layout:{table.name}"


def choice_reader(table: Table, draft: Draft, lists: bool, pair: int) -> Callable[[Row], dict[str, float]]:
    """Reads one pair of machine and time columns."""
    machines, times = (
        sorted(table.columns(role), key=lambda at: is_alternative(table.headers[at]))
        for role in ("machine", "time")
    )
    machine = machines[pair]
    time = times[min(pair, len(times) - 1)] if times else None
    column = None if time is None else TimeColumn(table, time, draft.numbers)
    centre = table.column("centre") if pair == 0 else None

    def read(row: Row) -> dict[str, float]:
        cell = row.cells[machine]
        value = "" if time is None else row.cells[time]
        if centre is not None and _is_blank(cell, draft):
            cell = row.cells[centre]
        if _is_blank(cell, draft):
            if not is_mark(value) and pair < len(times):
                table.fail(row, machine, _("a time is given, but no machine"))
            return {}
        if time is None or column is None:
            parse = (
                partial(_by_speed, draft, lists)
                if draft.speeds
                else partial(_pairs, draft.numbers.timer(table, None))
            )
            pairs = table.read(row, machine, parse)
        elif value == "" and not table.own:
            if not is_filled(table, time, draft.guesses):
                fail_blank(table, row, time, _("the cell is empty"), _("Take the time as 0"))
            pairs = [(name, 0) for name in _names(cell, draft, lists)]
        elif value != "" and is_mark(value):
            _confirm_mark(table, draft, row, time)
            return {}
        else:
            names = _names(cell, draft, lists)
            pairs = table.read(row, time, partial(_times, names, column.timer(row), draft, table, row))
        if isinstance(cell, float) and cell % 1 and not draft.guesses.given(table.column_key(machine)):
            cause = _("{text} is no machine; a list may have turned into a number")
            table.fail(row, machine, cause, text=cell)
        found = {place: value for name, value in pairs or [(text_of(cell), 0)] for place in draft.where(name)}
        if pairs and len(found) < len(pairs):
            table.fail(row, machine, _("an operation names the same machine twice"))
        return found

    return read


def _confirm_mark(table: Table, draft: Draft, row: Row, column: int) -> None:
    """A dash says that the machine cannot do it. NaN may as well be a time that was lost on the way."""
    text = text_of(row.cells[column])
    if text.lower() in _NO_NUMBER:
        why = _('"{text}" stands where a time belongs; give the time, unless the machine cannot do the step')
        key = f"cannot:{table.name}"
        label = table.about(_("What marks a machine that cannot do a step"))
        problem = Problem(table.place(row, column), why.format(text=text))
        if (
            draft.guesses.ask(key, label, {text: text}, problem, free=True, meanwhile=text).lower()
            != text.lower()
        ):
            table.fail(row, column, _('"{text}" stands where a time belongs'), text=text)


def _by_speed(draft: Draft, lists: bool, cell: Cell) -> list[tuple[str, float]]:
    machines = [member for name in _names(cell, draft, lists) for member in draft.members(name)]
    for machine in machines:
        if machine not in draft.speeds:
            raise CellError(_('there is no column of times, and no speed for "{text}"'), machine)
    return [(machine, draft.speeds[machine]) for machine in machines]


def declare_machines(table: Table, draft: Draft, lists: bool, rows: list[Row]) -> None:
    """In the order of their numbers, where they have any."""
    cells = dict.fromkeys(row.cells[at] for at in table.columns("machine") for row in rows)
    if "time" in table.roles or draft.speeds:
        names = [name for cell in cells if not _is_blank(cell, draft) for name in _names(cell, draft, lists)]
    else:
        names = [name.strip() for cell in cells for name, _time in PAIR.findall(text_of(cell))]
        if cells.keys() - {""} and not names:
            table.require("time")
    if not table.own:
        draft.number_machines(names)
    for name in sorted(names, key=natural_order) if len(set(map(skeleton, names))) == 1 else names:
        draft.where(name)
    for row in rows if "centre" in table.roles else ():
        machine = table.cell(row, "machine")
        centre = table.cell(row, "centre")
        for name in [] if is_mark(centre) or _is_blank(machine, draft) else _names(machine, draft, lists):
            if not draft.machines.get(draft.place_name(name), {"centre": True}).get("centre"):
                draft.put_in_centre(draft.machine(name), draft.place_name(centre))


def _is_one(cell: Cell, draft: Draft) -> bool:
    return isinstance(cell, Literal) or cell in draft.machines or cell in draft.centres


def _is_blank(cell: Cell, draft: Draft) -> bool:
    names_nothing = is_error(cell) or (is_mark(cell) and text_of(cell).lower() != "x")
    return names_nothing and not _is_one(cell, draft)


def _names(cell: Cell, draft: Draft, lists: bool) -> list[str]:
    return (
        machines_in(cell) if lists and isinstance(cell, str) and not _is_one(cell, draft) else [text_of(cell)]
    )


def _times(
    names: list[str], timer: Callable[[Cell], float], draft: Draft, table: Table, row: Row, cell: Cell
) -> list[tuple[str, float]]:
    cell = unbracketed(cell.translate(_NARROW)) if isinstance(cell, str) else cell
    if len(names) > 1 and isinstance(cell, str):
        splits = (stripped(re.split(separator, cell)) for separator in _SEPARATORS)
        pieces = next((pieces for pieces in splits if len(pieces) == len(names)), None)
        if pieces and not (re.fullmatch(r"\d+,\d+", cell) and _is_decimal_comma(cell, draft, table, row)):
            return [(name, timer(piece)) for name, piece in zip(names, pieces, strict=True)]
    if isinstance(cell, str) and len(re.findall(r"\.?\d[\d.]*", cell)) > 1 and ":" not in cell:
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
    text = unbracketed(text_of(cell))[:20_000]
    if not text or PAIR.sub("", text).strip():
        raise CellError(
            _('there is no column of times, and "{text}" is not a list such as M1: 12, M2: 15'), cell
        )
    return [(name.strip(), timer(time)) for name, time in PAIR.findall(text)]
