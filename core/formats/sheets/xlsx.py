"""Reads .xlsx, through calamine."""

import io
import re
import zipfile
from datetime import date, datetime, time

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.formats.sheets.cells import Cell, Sheet, fill_merged, tidy
from core.formats.source import MAX_CELLS, check_cells, refuse
from core.i18n import _

_PIECE = 1_000_000
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br=["'](\d+)["'][^<>]*>\s*<(?:\w+:)?c(?![^<>]*\br=)""")
_FORMULA = re.compile(
    rb"<(?P<ns>(?:\w+:)?)c(?P<attributes>\s[^<>]*)?(?<!/)>\s*<(?P=ns)f\b[^<>]*?(?:/>|>[^<]*</(?P=ns)f>)\s*"
    rb"(?:<(?P=ns)v ?/>|<(?P=ns)v>(?P<value>[^<]*)</(?P=ns)v>)?\s*</(?P=ns)c>"
)
_HAS_FORMULA = re.compile(rb"</(?:\w+:)?f>")
_DAY_ZERO = datetime(1899, 12, 31)


def read_xlsx(members: dict[str, bytes], name: str) -> list[Sheet]:
    if "xl/workbook.bin" in members:
        refuse(name, _("this kind of workbook cannot be read; save it as .xlsx"))
    packed, cells = io.BytesIO(), 0
    unreliable = _has_placeholder_results(members)
    with zipfile.ZipFile(packed, "w") as archive:
        for member, data in members.items():
            if b"sheetData" in data:
                cells += _area(data)
                check_cells(name, cells)
                data = _faults_as_text(data, unreliable)
            # The parser reserves memory for as many strings as this claims.
            head = re.sub(rb"""uniqueCount=["']\d*["']""", b"", data[:2000])
            archive.writestr(member, data if data.startswith(head) else head + data[2000:])
    packed.seek(0)
    sheets = []
    with CalamineWorkbook.from_filelike(packed) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name, load_merged_cells=True)
                rows = _tidied(sheet.to_python(skip_empty_area=False))
                fill_merged(rows, sheet.merged_cell_ranges or [])
                sheets.append(Sheet(about.name, rows, about.visible != SheetVisibleEnum.Visible))
    return sheets


def _tidied(rows: list[list[Cell]]) -> list[list[Cell]]:
    cells = set[Cell]().union(*rows)
    texts = (cell for cell in cells if isinstance(cell, str))
    changed: dict[Cell, Cell] = {text: neat for text in texts if (neat := tidy(text)) != text}
    # The parser gives 24:00 or 25:00 as a day in 1900.
    changed |= {
        cell: (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - _DAY_ZERO
        for cell in cells
        if isinstance(cell, date) and cell.year == 1900 and cell.month < 3
    }
    return [list(map(changed.get, row, row)) for row in rows] if changed else rows


def _area(xml: bytes) -> int:
    """The parser allocates the whole rectangle, so one far-off cell could exhaust the memory."""
    stated = _stated_area(xml)
    if stated is not None and stated < MAX_CELLS / 4:
        return stated
    height, columns = max(map(int, _ROW.findall(xml)), default=0), set()
    for match in _FILLED.finditer(xml):
        columns.add(match[1])
        height = max(height, int(match[2]))
    return height * _width(columns)


def _stated_area(xml: bytes) -> int | None:
    """Quicker: what the sheet says that it spans, if no cell lies much beyond that."""
    stated = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,7})"', xml[:2000])
    if not stated or b"r='" in xml:
        return None
    letters, digits = stated.groups()
    column = rb"(?:[A-Z]{0,%d}|[A-%c][A-Z]{%d})" % (len(letters) - 1, letters[0], len(letters) - 1)
    row = rb"(?:\d{0,%d}|[0-%c]\d{%d})" % (len(digits) - 1, digits[0], len(digits) - 1)
    beyond, begin = re.compile(rb'r="(?<![a-z:]r=")(?!%s%s")' % (column, row)), 0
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
    sheets = (xml for xml in members.values() if b"sheetData" in xml and _HAS_FORMULA.search(xml))
    return all(found["value"] in (None, b"", b"0") for xml in sheets for found in _FORMULA.finditer(xml))


def _faults_as_text(xml: bytes, zeros_too: bool) -> bytes:
    """The parser gives #N/A, or a formula never calculated, as a blank, which would read as "cannot"."""

    def marked(found: re.Match[bytes]) -> bytes:
        attributes = found["attributes"] or b""
        empty = not found["value"] and not re.search(rb"""\bt=["']str""", attributes)
        if not empty and not (zeros_too and found["value"] == b"0"):
            return found[0]
        where = b"".join(re.findall(rb"""\sr=["']\w+["']""", attributes))
        return b'<%bc%b t="str"><%bv>#FORMULA!</%bv></%bc>' % (found["ns"], where, *[found["ns"]] * 3)

    if _HAS_FORMULA.search(xml):
        xml = _FORMULA.sub(marked, xml)
    return xml.replace(b' t="e"', b' t="str"')
