"""Reads .xlsx, through calamine."""

import io
import re
import zipfile
from datetime import date, datetime, timedelta
from itertools import chain
from typing import Any

from python_calamine import CalamineWorkbook, CellError, SheetTypeEnum, SheetVisibleEnum

from core.formats.sheets.cells import Cell, Sheet, fill_merged, is_error, tidy
from core.formats.source import MAX_CELLS, check_cells, check_shape, refuse
from core.formats.text.dates import as_datetime
from core.i18n import _

_PIECE = 1_000_000
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br=["'](\d+)["'][^<>]*>\s*<(?:\w+:)?c(?![^<>]*\br=)""")
_FORMULA = re.compile(
    rb"<(?P<ns>(?:\w+:)?)c(?P<attributes>\s[^<>]*)?(?<!/)>\s*<(?P=ns)f\b[^<>]*?(?:/>|>[^<]*</(?P=ns)f>)\s*"
    rb"(?:<(?P=ns)v ?/>|<(?P=ns)v>(?P<value>[^<]*)</(?P=ns)v>)?\s*</(?P=ns)c>"
)

_ERROR_WITHOUT_VALUE = re.compile(
    rb"""(<((?:\w+:)?)c\s[^<>]*?\bt=["']e["'][^<>/]*)(?:/>|>\s*(?:<\2v ?/>|<\2v></\2v>)?\s*</\2c>)"""
)
_COUNTS_FROM_1904 = re.compile(rb"""date1904=["'](1|true)""")
_BUILT_IN_CLOCK = re.compile(rb"""(<(?:\w+:)?xf\s[^<>]*?numFmtId=["'])(?:18|19|20|21|32|33|45|47)(?=["'])""")
_FORMAT_CODE = re.compile(rb'formatCode="([^"]*)"')
_NOT_A_FIELD = re.compile(rb"&quot;.*?&quot;|\[[^]]*\]|[\\_*].|am/pm|a/p|general")


def read_xlsx(members: dict[str, bytes], name: str, any_shape: bool = False) -> list[Sheet]:
    """Reads the sheets of an unpacked workbook. With `any_shape`, rows and columns have no limit."""
    if "xl/workbook.bin" in members:
        refuse(name, _("this kind of workbook cannot be read; save it as .xlsx"))
    packed = io.BytesIO()
    cells = 0
    unreliable = _has_placeholder_results(members)
    with zipfile.ZipFile(packed, "w") as archive:
        for member, data in members.items():
            if b"sheetData" in data:
                if not any_shape:
                    check_shape(name, *_filled_shape(data))
                cells += _area(data)
                check_cells(name, cells)
                data = _faults_as_text(data, unreliable)
            elif member.endswith("styles.xml"):
                data = _clocks_as_durations(data)
            # The parser reserves memory for as many strings as this claims.
            head = re.sub(rb"""uniqueCount=["']\d*["']""", b"", data[:2000])
            archive.writestr(member, data if data.startswith(head) else head + data[2000:])
    packed.seek(0)
    sheets = []
    is_1904 = _COUNTS_FROM_1904.search(members.get("xl/workbook.xml", b"")) is not None
    with CalamineWorkbook.from_filelike(packed) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name, load_merged_cells=True)
                rows = _tidied(sheet.to_python(skip_empty_area=False, preserve_errors=True), is_1904)
                fill_merged(rows, sheet.merged_cell_ranges or [])
                sheets.append(Sheet(about.name, rows, about.visible != SheetVisibleEnum.Visible))
    return sheets


def _tidied(rows: list[list[Any]], is_1904: bool) -> list[list[Cell]]:
    if CellError in set(map(type, chain.from_iterable(rows))):
        rows = [[_error_text(cell) if isinstance(cell, CellError) else cell for cell in row] for row in rows]
    changed = {}
    for cell in set[Cell]().union(*rows):
        if not isinstance(cell, float) and (neat := _tidied_cell(cell, is_1904)) != cell:
            changed[cell] = neat
    return [list(map(changed.get, row, row)) for row in rows] if changed else rows


def _error_text(error: CellError) -> str:
    return error.value if is_error(error.value) else "#ERROR!"


def _tidied_cell(cell: Cell, is_1904: bool) -> Cell:
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, timedelta) and 36_000 < cell.days + (1462 if is_1904 else 0) < 2_900_000:
        # A date that is shown only by its time of day.
        return (datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)) + cell
    if isinstance(cell, date) and cell.month < 3 and cell.year == (1904 if is_1904 else 1900):
        # A length of time that is shown as a date.
        return as_datetime(cell) - (datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 31))
    return cell


def _clocks_as_durations(styles: bytes) -> bytes:
    """Under hh:mm the parser gives a time of day, which cannot be 25:00, -6:00 or 24:00 less a hair."""

    def duration(found: re.Match[bytes]) -> bytes:
        fields = set(_NOT_A_FIELD.sub(b"", found[1].lower()))
        is_clock = fields & set(b"hs") and not fields & set(b"dy")
        return b'formatCode="[h]:mm:ss"' if is_clock else found[0]

    return _FORMAT_CODE.sub(duration, _BUILT_IN_CLOCK.sub(rb"\g<1>46", styles))


def _filled_shape(xml: bytes) -> tuple[int, int]:
    """At most how many rows are filled, and the most filled cells in one of the first rows."""
    prefix = re.search(rb"<((?:\w+:)?)sheetData", xml)
    row_end, cell_end = (b"</%b%b>" % (prefix[1] if prefix else b"", tag) for tag in (b"row", b"c"))
    first_rows = xml[: 5 * _PIECE].split(row_end)
    return min(xml.count(row_end), xml.count(cell_end)), max(row.count(cell_end) for row in first_rows)


def _area(xml: bytes) -> int:
    """The parser allocates the whole rectangle, so one far-off cell could exhaust the memory."""
    stated = _stated_area(xml)
    if stated is not None and stated < MAX_CELLS / 4:
        return stated
    height = max(map(int, _ROW.findall(xml)), default=0)
    columns = set()
    for match in _FILLED.finditer(xml):
        columns.add(match[1])
        height = max(height, int(match[2]))
    return height * _width(columns)


def _stated_area(xml: bytes) -> int | None:
    """Quicker: what the sheet says that it spans, if no cell lies much beyond that."""
    stated = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,7})"', xml[:2000])
    if not stated or _cells_have(xml, b"'", b"r='"):
        return None
    letters, digits = stated.groups()
    column = rb"(?:[A-Z]{0,%d}|[A-%c][A-Z]{%d})" % (len(letters) - 1, letters[0], len(letters) - 1)
    row = rb"(?:\d{0,%d}|[0-%c]\d{%d})" % (len(digits) - 1, digits[0], len(digits) - 1)
    beyond = re.compile(rb'r="(?<![a-z:]r=")(?!%s%s")' % (column, row))
    begin = 0
    while begin < len(xml):  # in pieces, as a search holds the interpreter, and with it the window
        end = xml.find(b"<", begin + _PIECE) + 1 or len(xml)
        if beyond.search(xml, begin, end):
            return None
        begin = end
    return int(digits) * _width({letters})


def _width(columns: set[bytes]) -> int:
    numbers = (sum(26**at * (sign % 32) for at, sign in enumerate(letters[::-1])) for letters in columns)
    return max(numbers, default=1)


def _has_placeholder_results(members: dict[str, bytes]) -> bool:
    """A writer that cannot calculate stores 0 for every formula, and asks for a recalculation on loading."""
    if not re.search(rb"""fullCalcOnLoad=["'](1|true)""", members.get("xl/workbook.xml", b"")):
        return False
    sheets = (xml for xml in members.values() if b"sheetData" in xml and _has_formula(xml))
    return all(found["value"] in (None, b"", b"0") for xml in sheets for found in _FORMULA.finditer(xml))


def _faults_as_text(xml: bytes, zeros_too: bool) -> bytes:
    """A formula never calculated, or an error with no text, would come as a blank and read as "cannot"."""

    def marked(found: re.Match[bytes]) -> bytes:
        attributes = found["attributes"] or b""
        empty = not found["value"] and not re.search(rb"""\bt=["']str""", attributes)
        if not empty and not (zeros_too and found["value"] == b"0"):
            return found[0]
        where = b"".join(re.findall(rb"""\sr=["']\w+["']""", attributes))
        return found.expand(rb'<\g<ns>c%b t="str"><\g<ns>v>#FORMULA!</\g<ns>v></\g<ns>c>' % where)

    if _has_formula(xml):
        xml = _FORMULA.sub(marked, xml)
    if _cells_have(xml, b"e", b't="e"', b"t='e'"):
        xml = _ERROR_WITHOUT_VALUE.sub(rb"\1><\2v>#N/A</\2v></\2c>", xml)
    return xml


def _cells_have(xml: bytes, rare: bytes, *texts: bytes) -> bool:
    """Whether the sheet has one of the texts. Looking for their `rare` byte in the cells is much quicker."""
    begin = xml.find(b"sheetData") + len(b"sheetData")
    end = xml.rfind(b"<", begin, xml.rfind(b"sheetData"))
    return xml.find(rare, begin, end) >= 0 and any(text in xml for text in texts)


def _has_formula(xml: bytes) -> bool:
    return _cells_have(xml, b"f", b"</f>", b":f>")
