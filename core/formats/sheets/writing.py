"""Writes rows as a workbook or as CSV. Text stays text, whatever it begins with."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import wcwidth

from core.formats.atomic import write_atomically
from core.formats.source import FilePath, refuse
from core.formats.text.dates import SPREADSHEET_EPOCH
from core.i18n import _
from core.model.ticks import format_units

Value = str | float | datetime | None
_FIRST_DATE = datetime(1900, 3, 1)
_DAY = timedelta(days=1)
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
    """One sheet to be written."""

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
    """Returns the pages as an .xlsx file, each with a frozen header and set up for printing."""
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
    """Returns the rows as CSV, with a byte-order mark, without which Excel garbles Chinese."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_field, row) for row in rows)
    return output.getvalue().encode("utf-8-sig")


def is_csv(path: FilePath) -> bool:
    """Whether a plan's lists go into this file as CSV, and not as a workbook. Any other kind is refused."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".xlsx", ".csv"):
        refuse(Path(path).name, _("a plan's lists can be saved as .xlsx or .csv"))
    return suffix == ".csv"


def save_pages(path: FilePath, pages: Sequence[Page]) -> None:
    """Writes a workbook, or else the first page as CSV."""
    write_atomically(
        path, csv_bytes([pages[0].header, *pages[0].rows]) if is_csv(path) else workbook_bytes(pages)
    )


def check_rows(sheet: str, rows: int) -> None:
    """Refuses more rows than a sheet can hold."""
    if rows >= _MOST_ROWS:
        refuse(sheet, _("there are more rows than a sheet can hold; save as JSON"))


@lru_cache(4096)
def _field(value: Value) -> str:
    if isinstance(value, str):
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    return "" if value is None else format_units(value)


def _write_page(sheet: Any, page: Page, styles: dict[str, Any]) -> None:
    top = 1 if page.warning else 0
    check_rows(page.name, len(page.rows) + top)
    if page.warning:
        sheet.write_string(0, 0, page.warning, styles["warning"])
    _write_row(sheet, top, page.header, styles["header"], styles)
    text_style = styles["prose"] if page.is_prose else None
    for number, row in enumerate(page.rows, top + 1):
        _write_row(sheet, number, row, text_style, styles)
    sample = zip_longest(page.header, *page.rows[:200])
    for column, values in enumerate(islice(sample, len(page.header))):
        width = max(map(_width, set(values)))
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


@lru_cache(4096)
def _width(value: Value) -> int:
    return wcwidth.width(_field(value))


def _write_row(
    sheet: Any, row: int, values: Sequence[Value], text_style: Any, styles: dict[str, Any]
) -> None:
    for column, value in enumerate(values):
        if value is None:
            continue
        if isinstance(value, str):
            if len(value) > _MOST_CHARACTERS // 2:
                _check_length(sheet.name, row, value)
            if value.startswith("<r>"):  # the library would take it for its own markup
                pieces = [value[0], value[1], value[2:], text_style]
                sheet.write_rich_string(row, column, *filter(None, pieces))
            elif value:
                sheet.write_string(row, column, value, text_style)
        elif not isinstance(value, datetime):
            sheet.write_number(row, column, value)
        elif value < _FIRST_DATE or value.microsecond:
            sheet.write_string(row, column, _field(value))
        else:
            days = (value - SPREADSHEET_EPOCH) / _DAY  # quicker than the library's `write_datetime`
            sheet.write_number(row, column, days, styles["second" if value.second else "minute"])


def _check_length(sheet: str, row: int, text: str) -> None:
    """Excel counts an emoji or a rare Chinese character as two."""
    if len(text.encode("utf-16-le", "replace")) > 2 * _MOST_CHARACTERS:
        place = _('Sheet "{sheet}", row {row}').format(sheet=sheet, row=row + 1)
        cause = _('"{text}…" is longer than the {limit:,} characters that a cell can hold')
        refuse(place, cause, text=text[:30], limit=_MOST_CHARACTERS)


def _sheet_name(wanted: str, taken: set[str]) -> str:
    allowed = "".join(sign if sign.isprintable() and sign not in "[]:*?/\\" else "-" for sign in wanted)
    name = stem = allowed.encode("utf-16-le")[:50].decode("utf-16-le", "ignore").strip("' ") or "-"
    copy = 1
    while name.lower() in taken:
        copy += 1
        name = f"{stem} {copy}"
    taken.add(name.lower())
    return name
