"""Positions and aisles as text, to be copied to a spreadsheet and pasted from one."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from typing import NoReturn

from core.floor.edits import Sketch
from core.floor.layout import Points
from core.floor.ways import Network
from core.i18n import _
from core.model.floor import Aisle
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.ticks import format_units
from core.model.validation_limits import MAX_TIME

ONE_WAY = {"yes", "y", "true", "1", "x", "one-way", "one way", "是", "单向"}
TWO_WAY = {"", "no", "n", "false", "0", "two-way", "two way", "both", "否", "双向"}
_FORMULA = re.compile(r"'?[=+@-]")


def positions_text(network: Network) -> str:
    return _text([_guarded(name), *map(format_units, point)] for name, point in network.points.items())


def aisles_text(network: Network) -> str:
    return _text(
        [_guarded(aisle.origin), _guarded(aisle.destination), _("one-way") if aisle.one_way else _("two-way")]
        for aisle in network.aisles
    )


def with_tables(network: Network, positions: str, aisles: str) -> Instance:
    """The aisles replace the floor's. A place or junction that the positions leave out stays where it is."""
    sketch, given = Sketch.of(network), _positions(positions)
    sketch.points |= given
    sketch.aisles = list(dict.fromkeys(_aisles(aisles, sketch.points)))
    ends = {end for aisle in sketch.aisles for end in (aisle.origin, aisle.destination)}
    for name in given:
        if name not in network.points and name not in ends:
            cause = _('"{name}" is not a place of this shop, and no aisle meets it. Is it misspelt?')
            _refuse(_("Positions"), cause.format(name=name))
    return sketch.shop()


def _positions(text: str) -> Points:
    points: Points = {}
    for at, (where, cells) in enumerate(_rows(text, _("Positions"))):
        if len(cells) != 3:
            _refuse(where, _("a row needs three cells: a name, x and y"))
        name, x, y = cells
        if at == 0 and not re.search(r"\d", x + y):
            continue  # a heading
        if name in points:
            _refuse(where, _('"{name}" is listed twice').format(name=name))
        points[name] = _metres(x, where), _metres(y, where)
    return points


def _aisles(text: str, points: Points) -> Iterator[Aisle]:
    for at, (where, cells) in enumerate(_rows(text, _("Aisles"))):
        if len(cells) not in (2, 3):
            _refuse(where, _("a row needs two or three cells: from, to, and whether it is one-way"))
        origin, goal, direction = [*cells, ""][:3]
        if at == 0 and goal not in points and origin.casefold() in ("from", "start", "起点", "从"):
            continue
        for name in (origin, goal):
            if name not in points:
                _refuse(where, _('"{name}" has no position').format(name=name))
        if origin == goal:
            _refuse(where, _("an aisle needs two different ends"))
        if direction.casefold() not in ONE_WAY | TWO_WAY:
            _refuse(where, _('write "one-way" or "two-way", not "{text}"').format(text=direction))
        yield Aisle(origin, goal, direction.casefold() in ONE_WAY)


def _rows(text: str, table: str) -> Iterator[tuple[str, list[str]]]:
    """Each row that is not blank, with its place for a message. Typed rows may use commas or semicolons."""
    for number, line in enumerate(text.split("\n"), 1):
        where = _("{table}, row {number}").format(table=table, number=number)
        try:
            cells = next(
                csv.reader([line], delimiter=next((sign for sign in "\t;" if sign in line), ",")), []
            )
        except csv.Error:
            _refuse(where, _("this is not a row of cells"))
        cells = [cell.removeprefix("'") if _FORMULA.match(cell) else cell for cell in map(str.strip, cells)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield where, cells


def _metres(text: str, where: str) -> float:
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        _refuse(where, _('"{text}" can be read in two ways; write it without the comma').format(text=text))
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) <= MAX_TIME:
        _refuse(where, _('"{text}" is not a number of metres').format(text=text[:40]))
    return value


def _guarded(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{name}" if _FORMULA.match(name) else name


def _text(rows: Iterable[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, dialect="excel-tab", lineterminator="\n").writerows(rows)
    return text.getvalue()


def _refuse(where: str, cause: str) -> NoReturn:
    raise InputError([Problem(where, cause)])
