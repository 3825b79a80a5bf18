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
    key = f"layout:{table.name}"
    if all(piece[0].islower() for pieces in lists for piece in pieces[1:]) or draft.guesses.given(key):
        return False
    why = _('"{name}" may be one machine or a list of several').format(name=text_of(rows[0].cells[machine]))
    options = {"long": _("One machine"), "lists": _("A list of machines")}
    problem = Problem(table.place(rows[0], machine), why)
    return draft.guesses.ask(key, table.about(_("Layout")), options, problem, assume="long") == "lists"


class ChoiceReader:
    """Reads one pair of machine and time columns. Called with a row, it gives that row's times by machine."""

    def __init__(self, table: Table, draft: Draft, lists: bool, pair: int) -> None:
        machines, times = (
            sorted(table.columns(role), key=lambda at: is_alternative(table.headers[at]))
            for role in ("machine", "time")
        )
        self._table = table
        self._draft = draft
        self._lists = lists
        self._machine = machines[pair]
        self._centre = table.column("centre") if pair == 0 else None
        self._has_own_times = pair < len(times)
        self._times = TimeColumn(table, times[min(pair, len(times) - 1)], draft.numbers) if times else None
        self._places: dict[str, list[str]] = {}
        """By a cell that was found to name one machine or centre, what that stands for."""

    def __call__(self, row: Row) -> dict[str, float]:
        cell = row.cells[self._machine]
        if self._times and type(cell) is str and cell in self._places:
            # Most rows have a known machine and a plain number, and need none of the checks for lists.
            value = row.cells[self._times.column]
            if type(value) is float or (type(value) is str and value.replace(".", "", 1).isdecimal()):
                time = self._table.read(row, self._times.column, self._times.timer(row))
                return dict.fromkeys(self._places[cell], time or 0)
        return self._read(row, cell)

    def _read(self, row: Row, cell: Cell) -> dict[str, float]:
        table = self._table
        draft = self._draft
        if self._centre is not None and _is_blank(cell, draft):
            cell = row.cells[self._centre]
        if _is_blank(cell, draft):
            if self._times and self._has_own_times and not is_mark(row.cells[self._times.column]):
                table.fail(row, self._machine, _("a time is given, but no machine"))
            return {}
        if self._times and row.cells[self._times.column] != "" and is_mark(row.cells[self._times.column]):
            _confirm_mark(table, draft, row, self._times.column)
            return {}
        pairs = self._with_times(row, cell, self._times) if self._times else self._without_times(row)
        if isinstance(cell, float) and cell % 1 and not draft.guesses.given(table.column_key(self._machine)):
            cause = _("{text} is no machine; a list may have turned into a number")
            table.fail(row, self._machine, cause, text=cell)
        found = {place: time for name, time in pairs or [(text_of(cell), 0)] for place in draft.where(name)}
        if pairs and len(found) < len(pairs):
            table.fail(row, self._machine, _("an operation names the same machine twice"))
        if type(cell) is str and pairs and [name for name, _time in pairs] == [cell]:
            self._places[cell] = list(found)
        return found

    def _without_times(self, row: Row) -> list[tuple[str, float]] | None:
        """The machines' speeds give the times, or else the cell itself does, as in "M1: 12"."""
        if self._draft.speeds:
            return self._table.read(row, self._machine, partial(_by_speed, self._draft, self._lists))
        timer = self._draft.numbers.timer(self._table, None)
        return self._table.read(row, self._machine, partial(_pairs, timer))

    def _with_times(self, row: Row, cell: Cell, times: TimeColumn) -> list[tuple[str, float]] | None:
        """None if the time is at fault."""
        table = self._table
        draft = self._draft
        names = _names(cell, draft, self._lists)
        if row.cells[times.column] == "" and not table.own:
            if not is_filled(table, times.column, draft.guesses):
                fail_blank(table, row, times.column, _("the cell is empty"), _("Take the time as 0"))
            return [(name, 0) for name in names]
        return table.read(row, times.column, partial(_times, names, times.timer(row), draft, table, row))


def _confirm_mark(table: Table, draft: Draft, row: Row, column: int) -> None:
    """A dash says that the machine cannot do it. NaN may as well be a time that was lost on the way."""
    text = text_of(row.cells[column])
    if text.lower() in _NO_NUMBER:
        why = _('"{text}" stands where a time belongs; give the time, unless the machine cannot do the step')
        key = f"cannot:{table.name}"
        label = table.about(_("What marks a machine that cannot do a step"))
        problem = Problem(table.place(row, column), why.format(text=text))
        answer = draft.guesses.ask(key, label, {text: text}, problem, free=True, assume=text)
        if answer.lower() != text.lower():
            table.fail(row, column, _('"{text}" stands where a time belongs'), text=text)


def _by_speed(draft: Draft, lists: bool, cell: Cell) -> list[tuple[str, float]]:
    machines = [member for name in _names(cell, draft, lists) for member in draft.members(name)]
    for machine in machines:
        if machine not in draft.speeds:
            raise CellError(_('there is no column of times, and no speed for "{text}"'), machine)
    return [(machine, draft.speeds[machine]) for machine in machines]


def declare_machines(table: Table, draft: Draft, lists: bool, rows: list[Row]) -> None:
    """Adds the machines that the rows name to the draft, in the order of their numbers if they have any."""
    cells = dict.fromkeys(row.cells[at] for at in table.columns("machine") for row in rows)
    if "time" in table.roles or draft.speeds:
        names = [name for cell in cells if not _is_blank(cell, draft) for name in _names(cell, draft, lists)]
    else:
        names = [name.strip() for cell in cells for name, _time in PAIR.findall(text_of(cell))]
        if cells.keys() - {""} and not names:
            table.require("time")
    if not table.own:
        draft.number_machines(names)
    if len(set(map(skeleton, names))) == 1:
        names.sort(key=natural_order)
    for name in names:
        draft.where(name)
    if "centre" not in table.roles:
        return
    for row in rows:
        machine = table.cell(row, "machine")
        centre = table.cell(row, "centre")
        if is_mark(centre) or _is_blank(machine, draft):
            continue
        for name in _names(machine, draft, lists):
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
