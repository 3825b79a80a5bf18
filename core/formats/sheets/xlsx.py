"""Reads .xlsx, through calamine."""

import io
import re
import zipfile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.formats.sheets.cells import Cell, Sheet, fill_merged, tidy
from core.formats.source import MAX_CELLS, check_cells, refuse
from core.i18n import _

_PIECE = 1_000_000
_FILLED = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br=["'](\d+)["'][^<>]*>\s*<(?:\w+:)?c(?![^<>]*\br=)""")
_UNCOMPUTED = re.compile(
    rb'<c( r="\w+")[^<>]*(?<! t="str")><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


def read_xlsx(members: dict[str, bytes], name: str) -> list[Sheet]:
    if "xl/workbook.bin" in members:
        refuse(name, _("this kind of workbook cannot be read; save it as .xlsx"))
    packed, cells = io.BytesIO(), 0
    with zipfile.ZipFile(packed, "w") as archive:
        for member, data in members.items():
            if b"sheetData" in data:
                cells += _area(data)
                check_cells(name, cells)
                data = _faults_as_text(data)
            # The parser reserves memory for as many strings as this claims.
            head = re.sub(rb"""uniqueCount=["']\d*["']""", b"", data[:2000])
            archive.writestr(member, head + data[2000:])
    packed.seek(0)
    sheets = []
    with CalamineWorkbook.from_filelike(packed) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                rows: list[list[Cell]] = [
                    [tidy(cell) if cell and type(cell) is str else cell for cell in row]
                    for row in sheet.to_python(skip_empty_area=False)
                ]
                fill_merged(rows, sheet.merged_cell_ranges or [])
                sheets.append(Sheet(about.name, rows, about.visible != SheetVisibleEnum.Visible))
    return sheets


def _area(xml: bytes) -> int:
    """The parser allocates the whole rectangle, so one far-off cell could exhaust the memory."""
    rough = _rough_area(xml)
    if rough is not None and rough < MAX_CELLS / 4:
        return rough
    height, columns = max(map(int, _ROW.findall(xml)), default=0), set()
    for match in _FILLED.finditer(xml):
        columns.add(match[1])
        height = max(height, int(match[2]))
    return height * _width(columns)


def _rough_area(xml: bytes) -> int | None:
    """Quick, for a sheet written in the usual way. It also counts cells that are only formatted."""
    height = max(map(int, re.findall(rb'<row r="(\d+)', xml)), default=0)
    digits = str(height).encode()
    beyond = rb'r="[A-Za-z]+(?:\d{%d}|[^0-%c\D]\d{%d})' % (len(digits) + 1, digits[0], len(digits) - 1)
    columns: set[bytes] = set()
    # In pieces, as a search holds the interpreter, and with it the window.
    for at in range(0, len(xml), _PIECE):
        piece = xml[at : at + _PIECE + 40]
        if b"r='" in piece or re.search(beyond, piece):
            return None
        columns.update(re.findall(rb'r="([A-Za-z]+)\d', piece))
    return height * _width(columns)


def _width(columns: set[bytes]) -> int:
    numbers = (sum(26**at * (sign % 32) for at, sign in enumerate(letters[::-1])) for letters in columns)
    return max(numbers, default=1)


def _faults_as_text(xml: bytes) -> bytes:
    """The parser gives #N/A, or a formula never calculated, as a blank, which would read as "cannot"."""
    if b"</f>" in xml:
        xml = _UNCOMPUTED.sub(rb'<c\1 t="str"><v>#FORMULA!</v></c>', xml)
    return xml.replace(b' t="e"', b' t="str"')
