"""Reads Excel 97-2003 workbooks, through xlrd, which unlike calamine tells an error cell from a blank."""

import io
from datetime import time, timedelta
from typing import Any

from core.formats.sheets.cells import Cell, Sheet, fill_merged, tidy
from core.formats.source import check_cells


def read_xls(data: bytes, name: str) -> list[Sheet]:
    """Reads the workbook's sheets, with merged cells filled in."""
    import xlrd

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 366:
                return timedelta(days=cell.value)
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.date() if moment.time() == time() else moment
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return tidy(cell.value) if isinstance(cell.value, str) else cell.value

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        # PHPExcel points the empty stream of small parts at the workbook's own sectors. Excel opens that.
        ignore_workbook_corruption=True,
    )
    sheets = []
    cells = 0
    for sheet in book:
        cells += sheet.nrows * sheet.ncols
        check_cells(name, cells)
        rows = [[*map(value, row), *[""] * (sheet.ncols - len(row))] for row in sheet.get_rows()]
        fill_merged(
            rows, [((top, left), (down - 1, right - 1)) for top, down, left, right in sheet.merged_cells]
        )
        sheets.append(Sheet(sheet.name, rows, bool(sheet.visibility)))
    return sheets
