"""Positions and aisles as text, to be copied to a spreadsheet and pasted from one."""

import csv
import io
import re
import unicodedata
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from core.floor.edits import Sketch
from core.formats.source import refuse
from core.formats.text.numbers import read_number
from core.i18n import _
from core.layout.positions import Points
from core.layout.ways import Network
from core.model.floor import Aisle
from core.model.instance import Instance
from core.model.limits import MAX_TIME
from core.model.ticks import format_units

ONE_WAY = {"one-way", "one way", "单向"}
TWO_WAY = {"two-way", "two way", "both", "双向"}
YES = {"yes", "y", "true", "1", "x", "是"}
NO = {"", "no", "n", "false", "0", "否"}
AXIS_HEADERS = r"^x(?![a-z\d])|\bx$", r"^y(?![a-z\d])|\by$"
END_HEADERS = r"^(from|start|origin|起点|从)$", r"^(to|end|destination|终点|到|至)$"
NAME_HEADER = r"name|place|machine|point|名称|设备"
DIRECTION_HEADER = r"(one|two).way|direction|[单双方]向"
METRES_PER = {"mm": 0.001, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "毫米": 0.001, "厘米": 0.01}
"""For a header such as "X (mm)"."""
_FORMULA = re.compile(r"'?[=+@-]")


def positions_text(network: Network) -> str:
    """Returns each point's name, x and y, as rows for a spreadsheet."""
    return _text([_guarded(name), *map(format_units, point)] for name, point in network.points.items())


def aisles_text(network: Network) -> str:
    """Returns each aisle's ends and direction, as rows for a spreadsheet."""
    return _text(
        [_guarded(aisle.origin), _guarded(aisle.destination), _("one-way") if aisle.one_way else _("two-way")]
        for aisle in network.aisles
    )


def with_tables(network: Network, positions: str, aisles: str) -> Instance:
    """Returns the shop with these aisles and positions. A point that they leave out stays where it is."""
    sketch = Sketch.of(network)
    given = _positions(positions, network.points)
    sketch.points |= given
    sketch.aisles = _with_details(list(dict.fromkeys(_aisles(aisles, sketch.points))), network.aisles)
    ends = {end for aisle in sketch.aisles for end in (aisle.origin, aisle.destination)}
    for name in given:
        if name not in network.points and name not in ends:
            cause = _('"{name}" is not a place of this shop, and no aisle meets it. Is it misspelt?')
            refuse(_("Positions"), cause.format(name=name))
    return sketch.shop()


def _with_details(typed: list[Aisle], drawn: list[Aisle]) -> list[Aisle]:
    """The table has no column for an aisle's width, length, speed or blocks, so it keeps those."""
    by_ends = {(aisle.destination, aisle.origin): aisle for aisle in drawn}
    by_ends |= {(aisle.origin, aisle.destination): aisle for aisle in drawn}
    return [
        replace(
            by_ends.get((aisle.origin, aisle.destination), aisle),
            origin=aisle.origin,
            destination=aisle.destination,
            one_way=aisle.one_way,
        )
        for aisle in typed
    ]


class _Row(NamedTuple):
    where: str
    cells: list[str]
    headers: list[str]
    """Of its cells, in lower case; empty in a table that has none."""


def _positions(text: str, known: Points) -> Points:
    points: Points = {}
    rows = list(_rows(text, _("Positions"), AXIS_HEADERS, NAME_HEADER))
    has_commas = any(re.fullmatch(r"\W?[\d.]+,\d+", cell) for row in rows for cell in row.cells)
    for at, (where, cells, headers) in enumerate(rows):
        if len(cells) != 3:
            refuse(where, _("a row needs three cells: a name, x and y"))
        x, y, name = cells if headers else (*cells[1:], cells[0])
        if at == 0 and not headers and not re.search(r"\d", x + y):
            continue  # headers in other words
        if not name:
            refuse(where, _("a row needs three cells: a name, x and y"))
        if (name := _as_known(name, known)) in points:
            refuse(where, _('"{name}" is listed twice').format(name=name))
        units = [_metres_per_unit(header) for header in headers[:2]] or [1, 1]
        points[name] = _number(x, where, has_commas) * units[0], _number(y, where, has_commas) * units[1]
    return points


def _aisles(text: str, points: Points) -> Iterator[Aisle]:
    for where, cells, headers in _rows(text, _("Aisles"), END_HEADERS, DIRECTION_HEADER, points):
        if len(cells) not in (2, 3):
            refuse(where, _("a row needs two or three cells: from, to, and whether it is one-way"))
        origin, goal = (_as_known(name, points) for name in cells[:2])
        for name in (origin, goal):
            if name not in points:
                refuse(where, _('"{name}" has no position').format(name=name))
        if origin == goal:
            refuse(where, _("an aisle needs two different ends"))
        word = _plain(direction := "".join(cells[2:]))
        if word not in ONE_WAY | TWO_WAY | YES | NO:
            refuse(where, _('write "one-way" or "two-way", not "{text}"').format(text=direction))
        asks_two_way = headers and headers[2] in TWO_WAY
        yield Aisle(origin, goal, word in ONE_WAY | (NO if asks_two_way else YES))


def _rows(
    text: str, table: str, pair: tuple[str, str], third: str, names: Container[str] = ()
) -> Iterator[_Row]:
    """Under a row of headers, the cells are those of the `pair` and of the `third` column, in that order."""
    rows = list(_cells(text, table))
    layouts = [
        None if any(cell in names for cell in row) else _columns(row, pair, third) for _at, row in rows
    ]
    first = next((at for at, layout in enumerate(layouts) if layout), 0)
    columns = list[int]()
    headers = list[str]()
    for at, ((where, cells), layout) in enumerate(zip(rows, layouts, strict=True)):
        if layout:
            columns = layout
            headers = [_plain(_cell(cells, column)) for column in layout]
        elif columns:
            yield _Row(where, [_cell(cells, column) for column in columns], headers)
        elif at >= first or sum(map(bool, cells)) > 1:  # anything else is a title
            yield _Row(where, cells, [])


def _columns(cells: list[str], pair: tuple[str, str], third: str) -> list[int] | None:
    """None unless these are headers. With no header of its own, the third is the first other column."""
    headers = dict(enumerate(map(_plain, cells)))
    one, other, named = (
        [at for at, header in headers.items() if re.search(pattern, header)] for pattern in (*pair, third)
    )
    if not (one and other) or one[0] == other[0]:
        return None
    rest = [at for at in (*named, *headers) if headers[at] and at not in (one[0], other[0])]
    blank = [at for at in range(len(cells) + 1) if not headers.get(at)]
    return [one[0], other[0], (rest or blank)[0]]


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _cells(text: str, table: str) -> Iterator[tuple[str, list[str]]]:
    """Each row that is not blank, with its place for a message. Typed rows may use commas or semicolons."""
    for number, line in enumerate(text.split("\n"), 1):
        where = _("{table}, row {number}").format(table=table, number=number)
        try:
            cells = next(
                csv.reader([line], delimiter=next((sign for sign in "\t;" if sign in line), ",")), []
            )
        except csv.Error:
            refuse(where, _("this is not a row of cells"))
        cells = [cell.removeprefix("'") if _FORMULA.match(cell) else cell for cell in map(str.strip, cells)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield where, cells


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _as_known(name: str, points: Points) -> str:
    """The one point that differs from `name` only in capitals, spaces or how its accents are stored."""
    if name in points:
        return name
    alike = [known for known in points if _plain(known) == _plain(name)]
    return alike[0] if len(alike) == 1 else name


def _metres_per_unit(header: str) -> float:
    return next((METRES_PER[word] for word in re.findall(r"\w+", header) if word in METRES_PER), 1)


def _number(text: str, where: str, has_commas: bool) -> float:
    """Among decimal commas, a point may part thousands."""
    try:
        value = read_number(text, among_commas=has_commas)
    except ValueError as error:
        refuse(where, str(error))
    if abs(value) > MAX_TIME:
        refuse(where, _('"{text}" is not a number of metres').format(text=text[:40]))
    return value


def _guarded(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{name}" if _FORMULA.match(name) else name


def _text(rows: Iterable[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, dialect="excel-tab", lineterminator="\n").writerows(rows)
    return text.getvalue()
