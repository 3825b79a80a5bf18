"""A sheet of cells, and the tidying that every cell gets."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache

Cell = str | float | bool | date | datetime | time | timedelta
Merge = tuple[tuple[int, int], tuple[int, int]]

# Such as #REF! or #NAME?, in whichever language the spreadsheet was, and the #### of a column too narrow.
_ERROR = re.compile(r"#[¡¿]?[^\W\d_][\w/. ]*[!?]|#(N/[ABD]|NV|Н/Д|YOK|GETTING_DATA)|Err:\d{3}|#{4,}")
_INVISIBLE = re.compile("[\0-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_FORCED_TEXT = re.compile(r"""'(?=[-+=@\d])(.*[^'])|="(.*)\"""", re.DOTALL)
_NUMBER = re.compile(r"[-+−]?(\d[\d.,' ]*|[.,]\d+)([eE][-+]?\d+)?")
_MARK = re.compile(
    r"[-‐‑‒–—―−－_/／\\x×✕✖✗✘❌ｘ*∞]{0,3}|n\.?/?a\.?|inf|none|null|nan|no|无|無|否|不可|不能", re.IGNORECASE
)


class Literal(str):
    """A name that the product's own workbook quoted, to be taken letter for letter."""


@dataclass(slots=True)
class Sheet:
    """A grid of cells, before any table has been found in it."""

    name: str
    rows: list[list[Cell]]
    """From the sheet's first row and column. An empty cell is ""; rows may differ in length."""
    hidden: bool = False
    delimiter: str = ""
    """Set if it was read from text."""


@lru_cache(4096)
def tidy(text: str) -> str:
    """Removes stray and invisible characters, and the wrapping that keeps a number as text."""
    lines = (" ".join(line.split()) for line in _INVISIBLE.sub("", text).split("\n"))
    text = unicodedata.normalize("NFC", "\n".join(filter(None, lines)))
    forced = _FORCED_TEXT.fullmatch(text)
    return (forced[1] or forced[2]).strip() if forced else text


@lru_cache(4096)
def fold(text: str) -> str:
    """Returns what is left of a name when letter case, width and spacing do not count."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def text_of(cell: Cell) -> str:
    """Returns the cell as text on one line. A whole number has no decimals."""
    if isinstance(cell, str):
        return cell.replace("\n", " ") if "\n" in cell and not isinstance(cell, Literal) else cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number or a length of time, or is text that looks like a number."""
    if isinstance(cell, str):
        return _NUMBER.fullmatch(cell) is not None
    return not isinstance(cell, bool | date)


def is_error(cell: Cell) -> bool:
    """Whether the cell is a spreadsheet's word for a formula that has no result, such as #REF!."""
    return isinstance(cell, str) and not isinstance(cell, Literal) and _ERROR.fullmatch(cell) is not None


def is_mark(cell: Cell) -> bool:
    """Whether the cell is blank, or one of the signs that people write for "cannot"."""
    return isinstance(cell, str) and _MARK.fullmatch(cell) is not None


def column_letter(index: int) -> str:
    """Returns A for column 0, and AA for column 26."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def fill_merged(rows: list[list[Cell]], merges: list[Merge]) -> None:
    """Copies each merged value to every row that it spans, and a number also to every column."""
    room = sum(map(len, rows))
    for (top, left), (bottom, right) in merges:
        if top >= len(rows) or left >= len(rows[top]) or (value := rows[top][left]) == "" or room < 0:
            continue
        for row in rows[top : bottom + 1]:
            end = min(len(row), (right if is_number(value) else left) + 1)
            row[left:end] = [value] * (end - left)
            room -= max(1, end - left)
