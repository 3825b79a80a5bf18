"""Reads .xlsx, through calamine."""

import io
import re
import zipfile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.formats.sheets.cells import Cell, Sheet, fill_merged, tidy
from core.formats.source import check_cells, refuse
from core.i18n import _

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
            archive.writestr(member, re.sub(rb"""\suniqueCount=["']\d*["']""", b"", data, count=1))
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
    height, columns = max(map(int, _ROW.findall(xml)), default=0), {b"A"}
    for match in _FILLED.finditer(xml):
        columns.add(match[1])
        height = max(height, int(match[2]))
    width = max(sum(26**at * (sign % 32) for at, sign in enumerate(letters[::-1])) for letters in columns)
    return height * width


def _faults_as_text(xml: bytes) -> bytes:
    """The parser gives #N/A, or a formula never calculated, as a blank, which would read as "cannot"."""
    if b"<f" in xml:
        xml = _UNCOMPUTED.sub(rb'<c\1 t="str"><v>#FORMULA!</v></c>', xml)
    return xml.replace(b' t="e"', b' t="str"')
