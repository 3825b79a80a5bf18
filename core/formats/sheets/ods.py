"""Reads OpenDocument spreadsheets. Calamine would drop their merged ranges and error cells."""

import re
from datetime import datetime, timedelta
from xml.parsers import expat

from core.formats.sheets.cells import Cell, Merge, Sheet, fill_merged, tidy
from core.formats.source import check_cells, check_shape

_CELLS = ("table:table-cell", "table:covered-table-cell")


def read_ods(content: bytes, name: str) -> list[Sheet]:
    """Reads the sheets in the file's `content.xml`, with merged cells filled in."""
    reader = _Reader(name)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.open
    parser.EndElementHandler = reader.close
    parser.CharacterDataHandler = reader.write
    parser.EntityDeclHandler = _refuse_entities
    parser.Parse(content, True)
    return reader.sheets


def _refuse_entities(*declaration: object) -> None:
    raise ValueError("XML entities")


class _Reader:
    """Files pad each sheet with a million repeated blanks, so those count only once a value follows them."""

    def __init__(self, name: str) -> None:
        self.sheets: list[Sheet] = []
        self._name = name
        self._merges: list[Merge] = []
        self._row: list[Cell] = []
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._style = ""
        self._hidden_styles = set[str]()
        self._line = 0
        self._column = 0
        self._repeats = 0
        self._notes = 0
        self._width = 0
        self._earlier_cells = 0
        self._filled_rows = 0

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell = attributes
            self._text = []
        elif tag in ("text:p", "text:line-break", "text:s", "text:tab"):
            self.write("\n" if tag in ("text:p", "text:line-break") else " ")
        elif tag == "table:table-row":
            self._row = []
            self._column = 0
            self._repeats = max(1, int(attributes.get("table:number-rows-repeated", 1)))
        elif tag == "table:table":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.sheets.append(Sheet(attributes.get("table:name", ""), [], hidden))
            self._line = 0
            self._width = 0
            self._merges = []
            self._filled_rows = 0
        elif tag == "office:annotation":
            self._notes += 1
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def write(self, text: str) -> None:
        if not self._notes:
            self._text.append(text)

    def close(self, tag: str) -> None:
        if tag in _CELLS:
            self._close_cell(covered=tag != _CELLS[0])
        elif tag == "table:table-row":
            if self._row:
                rows = self.sheets[-1].rows
                self._width = max(self._width, len(self._row))
                check_cells(self._name, self._earlier_cells + (self._line + self._repeats) * self._width)
                self._filled_rows += self._repeats
                check_shape(self._name, self._filled_rows, len(self._row) - self._row.count(""))
                rows += [[] for _blank in range(self._line - len(rows))]
                rows += [list(self._row) for _copy in range(self._repeats)]
            self._line += self._repeats
        elif tag == "table:table":
            rows = self.sheets[-1].rows
            self._earlier_cells += len(rows) * self._width
            for row in rows:
                row += [""] * (self._width - len(row))
            fill_merged(rows, self._merges)
        elif tag == "office:annotation":
            self._notes -= 1

    def _close_cell(self, covered: bool) -> None:
        repeats, down, across = (
            max(1, int(self._cell.get(f"table:number-{key}", 1)))
            for key in ("columns-repeated", "rows-spanned", "columns-spanned")
        )
        if not covered and (value := self._value()) != "":
            check_cells(self._name, self._column + repeats)
            self._row += [""] * (self._column - len(self._row)) + [value] * repeats
            if down * across > 1:
                last = self._line + down - 1, self._column + across - 1
                self._merges.append(((self._line, self._column), last))
        self._column += repeats

    def _value(self) -> Cell:
        cell = self._cell
        text = tidy("".join(self._text))
        if cell.get("calcext:value-type") == "error" or text.startswith(("#", "Err:")):
            return text
        match cell.get("office:value-type"):
            case "float" | "percentage" | "currency":
                return float(cell["office:value"])
            case "date":
                moment = datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
                return moment if "T" in cell["office:date-value"] else moment.date()
            case "time":
                parts = {
                    unit: float(n) for n, unit in re.findall(r"([\d.]+)([DHMS])", cell["office:time-value"])
                }
                length = timedelta(
                    parts.get("D", 0), parts.get("S", 0), 0, 0, parts.get("M", 0), parts.get("H", 0)
                )
                return -length if "-" in cell["office:time-value"] else length
            case "boolean":
                return cell["office:boolean-value"] == "true"
            case None if "table:formula" in cell and not self._text:
                return "#FORMULA!"
        return text or tidy(cell.get("office:string-value", ""))
