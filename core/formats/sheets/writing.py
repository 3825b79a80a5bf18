"""Writes rows as a workbook or as CSV. Text stays text, whatever it begins with."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import wcwidth

from core.formats.source import refuse
from core.i18n import _
from core.model.ticks import format_units

Value = str | float | datetime | None
_FIRST_DATE = datetime(1900, 3, 1)
_WIDEST = 110
_MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767


class Choices(NamedTuple):
    """A drop-down list."""

    words: list[str]
    column: int
    row: int | None = None
    """Counted from the header. None is every row."""


class Page(NamedTuple):
    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]
    warning: str = ""
    """Shown above the header."""
    folded: int = 0
    """So many columns at the right are folded away behind a plus sign."""
    choices: Sequence[Choices] = ()
    is_prose: bool = False
    """Its last column holds paragraphs, which the spreadsheet wraps."""


def workbook_bytes(pages: Iterable[Page]) -> bytes:
    import xlsxwriter

    class Workbook(xlsxwriter.Workbook):
        def _check_sheetname(self, sheetname: str, is_chartsheet: bool = False) -> str:
            """`_sheet_name` has checked it. The library's check takes time quadratic in the sheets."""
            return sheetname

    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        styles = {
            "header": book.add_format({"bold": True, "bg_color": "#DDE6F0", "bottom": 1}),
            "warning": book.add_format({"bold": True, "font_color": "#C00000"}),
            "prose": book.add_format({"text_wrap": True, "valign": "top"}),
            "minute": book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            "second": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        taken = {"history"}
        for page in pages:
            _write_page(book.add_worksheet(_sheet_name(page.name, taken)), page, styles)
    return output.getvalue()


def csv_bytes(rows: Iterable[Sequence[Value]]) -> bytes:
    """With a byte-order mark, without which Excel garbles Chinese."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_field, row) for row in rows)
    return output.getvalue().encode("utf-8-sig")


def _field(value: Value) -> str:
    if isinstance(value, str):
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    return "" if value is None else format_units(value)


def _write_page(sheet: Any, page: Page, styles: dict[str, Any]) -> None:
    top = 1 if page.warning else 0
    if len(page.rows) + top >= _MOST_ROWS:
        refuse(page.name, _("there are more rows than a sheet can hold; save as JSON"))
    if page.warning:
        sheet.write_string(0, 0, page.warning, styles["warning"])
    for number, row in enumerate([page.header, *page.rows], top):
        for column, value in enumerate(row):
            if isinstance(value, str) and _is_too_long(value):
                place = _('Sheet "{sheet}", row {row}').format(sheet=page.name, row=number + 1)
                cause = _('"{text}…" is longer than the {limit:,} characters that a cell can hold')
                refuse(place, cause, text=value[:30], limit=_MOST_CHARACTERS)
            style = "header" if number == top else "prose" if page.is_prose else None
            _write_cell(sheet, (number, column), value, styles, [styles[style]] if style else [])
    sample = [page.header, *page.rows[:200]]
    for column in range(len(page.header)):
        width = max(wcwidth.width(_field(row[column])) for row in sample if column < len(row))
        folded = {"level": 1, "hidden": True} if column >= len(page.header) - page.folded else {}
        sheet.set_column(column, column, min(_WIDEST, max(9, width + 3)), None, folded)
    for words, column, only in page.choices:
        first = top + (only or 1)
        last = first if only else _MOST_ROWS - 1
        sheet.data_validation(first, column, last, column, {"validate": "list", "source": words})
    if page.folded:
        sheet.set_column(len(page.header), len(page.header), None, None, {"collapsed": True})
    sheet.freeze_panes(top + 1, 0)
    sheet.repeat_rows(0, top)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _is_too_long(text: str) -> bool:
    """Excel counts an emoji or a rare Chinese character as two."""
    if 2 * len(text) <= _MOST_CHARACTERS:
        return False
    return len(text.encode("utf-16-le", "replace")) > 2 * _MOST_CHARACTERS


def _write_cell(
    sheet: Any, at: tuple[int, int], value: Value, styles: dict[str, Any], style: list[Any]
) -> None:
    if isinstance(value, datetime):
        if value < _FIRST_DATE or value.microsecond:
            sheet.write_string(*at, _field(value))
        else:
            sheet.write_datetime(*at, value, styles["second" if value.second else "minute"])
    elif isinstance(value, str):
        if value.startswith("<r>"):  # the library would take it for its own markup
            sheet.write_rich_string(*at, value[0], value[1], value[2:], *style)
        elif value:
            sheet.write_string(*at, value, *style)
    elif value is not None:
        sheet.write_number(*at, value)


def _sheet_name(wanted: str, taken: set[str]) -> str:
    allowed = "".join(sign if sign.isprintable() and sign not in "[]:*?/\\" else "-" for sign in wanted)
    name = stem = allowed.encode("utf-16-le")[:50].decode("utf-16-le", "ignore").strip("' ") or "-"
    copy = 1
    while name.lower() in taken:
        copy += 1
        name = f"{stem} {copy}"
    taken.add(name.lower())
    return name
