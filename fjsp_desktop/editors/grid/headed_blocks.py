"""A block that was copied with its headings. Its cells go where the headings say, wherever the cursor is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core.formats.sheets.cells import is_mark, is_number
from core.formats.tables.vocabulary import may_mean, meaning_of
from core.i18n import _
from core.model.instance import Instance, Machine
from core.planning.changes.new_orders import known_families
from fjsp_desktop.editors.sheets.bills import Bills
from fjsp_desktop.editors.sheets.jobs import Jobs
from fjsp_desktop.editors.sheets.machines import Machines
from fjsp_desktop.editors.sheets.named import NamedSheet
from fjsp_desktop.editors.sheets.routings import RoutingSheet
from fjsp_desktop.editors.sheets.sheet import Kind, Refusal, Sheet
from fjsp_desktop.editors.sheets.travel import Travel
from fjsp_desktop.editors.sheets.workers import Workers

Block = Sequence[Sequence[str]]
KEYS_BY_MEANING = {
    "job": ("owner", "name"),
    "order": ("owner", "name"),
    "part": ("owner", "part", "component"),
    "family": ("family",),
    "step": ("number",),
    "operation": ("name",),
    "quantity": ("quantity", "usage"),
    "due": ("due",),
    "release": ("release",),
}
"""For a heading that an import knows, the keys of the columns that it may stand for, the likeliest first."""


def pasted_by_headings(sheet: Sheet[Any], block: Block, first_row: int) -> Instance | None:
    """Returns the shop with the block in it, or None if the block has no headings. Raises Refusal.

    Rows that have names go by those. Others are written from `first_row` on.
    """
    if len(block) < 2:
        return None
    width = max(map(len, block))
    block = [[*line, *[""] * (width - len(line))] for line in block]
    target = _with_every_column(sheet)
    if not _has_headings(target, block):
        return None
    filled = [at for at, cells in enumerate(zip(*block, strict=True)) if any(map(str.strip, cells))]
    headings, *lines = ([line[at].strip() for at in filled] for line in block)
    lines = [line for line in lines if any(line)]
    if isinstance(target, RoutingSheet):
        target = _with_machines(target, headings, lines)
    elif isinstance(target, Travel):
        target = _with_places(target, headings, lines)
    columns = _columns_under(target, headings, lines)
    rows = _rows_of(target, columns, lines, first_row)
    cells = [
        (row, column, text)
        for row, line in zip(rows, lines, strict=True)
        for column, text in zip(columns, line, strict=True)
        if column is not None
    ]
    instance = target.write(cells) if cells else target.instance
    if target is not sheet:
        sheet.warnings += target.warnings
    return instance


def _with_every_column(sheet: Sheet[Any]) -> Sheet[Any]:
    """Returns the sheet with its hidden columns too, since a heading may name one of them."""
    if isinstance(sheet, RoutingSheet):
        return type(sheet)(sheet.instance, everything=True, as_list=sheet.as_list)  # type: ignore[call-arg]
    if isinstance(sheet, Jobs):
        return Jobs(sheet.instance, everything=True, unfolded=sheet.unfolded)
    if isinstance(sheet, Machines | Workers):
        return type(sheet)(sheet.instance, everything=True)
    return sheet


def _column_titled(sheet: Sheet[Any], heading: str) -> int | None:
    titles = [column.title for column in sheet.columns]
    if heading in titles:
        return titles.index(heading)
    folded = [title.casefold() for title in titles]
    if heading.casefold() in folded:
        return folded.index(heading.casefold())
    keys = [column.key for column in sheet.columns]
    if isinstance(sheet, Bills) and may_mean(heading, "parent"):
        return 0
    meant = KEYS_BY_MEANING.get(meaning_of(heading) or "", ())
    if isinstance(sheet, RoutingSheet) and meant[:1] in (("quantity",), ("release",)):
        return None  # such a heading means the order's, and not the step's own
    return next((keys.index((key,)) for key in meant if (key,) in keys), None)


def _has_headings(sheet: Sheet[Any], block: Block) -> bool:
    """Tells whether the first row has the table's own titles, or words that stand over numbers."""
    first = [cell.strip() for cell in block[0]]
    titles = {column.title.casefold(): column for column in sheet.columns}
    if any(map(is_number, first)):
        # Machines may be called 101 and 102. Only the corner can tell such headings from times.
        is_matrix = isinstance(sheet, Travel) and set(first[1:]) == {
            place.title for place in sheet.columns[1:]
        }
        return _column_titled(sheet, first[0]) == 0 or (is_matrix and first[0] not in first[1:])
    over_numbers = [at for at, cell in enumerate(first) if not is_mark(cell) and _holds_times(block[1:], at)]
    known = [titles[cell.casefold()] for cell in first if cell.casefold() in titles]
    if any(column.kind is not Kind.NUMBER for column in known):
        return True
    placed = {at for at, cell in enumerate(first) if _column_titled(sheet, cell) is not None}
    return len(over_numbers) > 1 or len(placed) > 1 or not placed.isdisjoint(over_numbers)


def _holds_times(lines: Block, at: int) -> bool:
    return any(is_number(line[at].strip().replace(",", ".")) for line in lines)


def _with_machines(sheet: RoutingSheet, headings: list[str], lines: Block) -> Sheet[Any]:
    """Returns the routings as a list if the block has a Where column, or else as a grid with its machines."""
    as_list = _("Where").casefold() in map(str.casefold, headings)
    kind: Any = type(sheet)
    target: Sheet[Any] = kind(sheet.instance, everything=True, as_list=as_list)
    new = [
        heading
        for at, heading in enumerate(headings)
        if heading and _column_titled(target, heading) is None and _names_a_machine(heading, lines, at)
    ]
    if as_list or not new:
        return target
    machines = Machines(_without_starter_machines(sheet.instance, headings))
    instance = machines.write([(row, 0, name) for row, name in enumerate(new, len(machines.rows))])
    target = kind(instance, everything=True, as_list=False)
    target.warnings.append(_("New machines: {names}.").format(names=", ".join(new)))
    return target


def _names_a_machine(heading: str, lines: Block, at: int) -> bool:
    is_never_used = all(is_mark(line[at]) for line in lines)
    return meaning_of(heading) is None and (is_never_used or _holds_times(lines, at))


def _without_starter_machines(instance: Instance, headings: list[str]) -> Instance:
    """Removes the M1, M2 and M3 of a new shop, which the block's own machines replace."""
    if instance.jobs or instance.parts or instance.workers or instance.transport:
        return instance
    named = {heading.casefold() for heading in headings}
    kept = [
        machine
        for machine in instance.machines
        if machine.name.casefold() in named
        or machine != Machine(machine.name)
        or not re.fullmatch("M[123]", machine.name)
    ]
    return replace(instance, machines=tuple(kept))


def _with_places(sheet: Travel, headings: list[str], lines: Block) -> Travel:
    """Adds each new place that heads both a row and a column, such as a station."""
    origins = {line[0] for line in lines}
    new = [name for name in headings[1:] if name in origins and _column_titled(sheet, name) is None]
    if not new:
        return sheet
    target = Travel(sheet.write([(row, 0, name) for row, name in enumerate(new, len(sheet.rows))]))
    target.warnings.append(_("New places: {names}.").format(names=", ".join(new)))
    return target


def _columns_under(sheet: Sheet[Any], headings: list[str], lines: Block) -> list[int | None]:
    """Returns each heading's column, or None for row names that are not a column of the table."""
    columns: list[int | None] = []
    for at, heading in enumerate(headings):
        column = _column_titled(sheet, heading)
        if column is None and isinstance(sheet, Jobs) and _holds_families(sheet.instance, lines, at):
            column = _column_titled(sheet, _("Family"))
        if column is None and at == 0:
            # The corner may be blank, or say anything.
            columns.append(None if sheet.titled_rows else 0)
        elif column is None and at == 1 and isinstance(sheet, RoutingSheet) and not _holds_times(lines, at):
            columns.append(_column_titled(sheet, _("Operation")))
        elif column is None:
            message = _(
                'Nothing was pasted. This table has no column "{heading}". Rename or leave out that column, '
                "or use File > Import into this shop."
            )
            raise Refusal(message.format(heading=heading))
        elif column in columns:
            message = _('Nothing was pasted. Two columns of the block stand for "{title}".')
            raise Refusal(message.format(title=sheet.columns[column].title))
        else:
            columns.append(column)
    return columns


def _holds_families(instance: Instance, lines: Block, at: int) -> bool:
    """Tells whether a column holds only known families, whatever its heading, such as "Colour"."""
    cells = {line[at].strip() for line in lines} - {""}
    return bool(cells) and cells <= set(known_families(instance))


def _rows_of(sheet: Sheet[Any], columns: list[int | None], lines: Block, first_row: int) -> list[int]:
    """Returns the table's row for each line of the block. A line with a name goes to the row of that name."""
    if None in columns:
        return _rows_named(sheet, [line[0] for line in lines], may_add=False)
    if isinstance(sheet, NamedSheet) and 0 in columns:
        names = [line[columns.index(0)] for line in lines]
        return _rows_named(sheet, names, may_add=not isinstance(sheet, Travel))
    if isinstance(sheet, Bills) and {0, 1} <= set(columns):
        return sheet.rows_for([(line[columns.index(0)], line[columns.index(1)]) for line in lines])
    room = len(sheet.rows) - first_row
    if len(lines) > room and (not sheet.grows or isinstance(sheet, Travel)):
        raise too_high(len(lines), room)
    return list(range(first_row, first_row + len(lines)))


def _rows_named(sheet: Sheet[Any], names: list[str], may_add: bool) -> list[int]:
    known = {sheet.row_name(row): row for row in range(len(sheet.rows))}
    rows: dict[str, int] = {}
    next_row = len(sheet.rows)
    for name in names:
        if name in rows:
            raise Refusal(_('Nothing was pasted. The block has two rows for "{name}".').format(name=name))
        if name in known:
            rows[name] = known[name]
        elif may_add:
            rows[name] = next_row
            next_row += 1
        else:
            raise Refusal(_('Nothing was pasted. This table has no row "{name}".').format(name=name))
    return list(rows.values())


def too_high(height: int, room: int) -> Refusal:
    """Returns the refusal of a block that has more rows than a table that cannot grow has left."""
    message = _(
        "Nothing was pasted. You copied {height} rows, but from this cell on there is room for {room}."
    )
    return Refusal(message.format(height=height, room=room))
