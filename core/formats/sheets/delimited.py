"""CSV, TSV and text in columns."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import wcwidth

from core.formats.guesses import Guesses
from core.formats.sheets.cells import Cell, Sheet, tidy
from core.formats.sheets.separators import choose_separator
from core.formats.source import MAX_COLUMNS, check_cells, check_shape, line_place, refuse
from core.i18n import _

# The count of rows that a database tool prints under them, in any language.
_ROW_COUNT = re.compile(
    r"^(\(\d+ ?[^\d\s),;][^\n,;]{0,40}\)|\d+ rows? (selected|in set|returned|fetched)\b.*)\s*"
    r"(^[^\n:]{1,40}: \d{4}-\d\d-\d\dT\S+\s*)?\Z",
    re.MULTILINE,
)
_TAIL = 300


def read_delimited(text: str, name: str, guesses: Guesses) -> Sheet:
    """Returns the text's cells, without what only frames them: rules, a code fence and a count of rows."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    text = text[declared.end() - 1 :] if declared else text
    if "```" in text:
        text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)
    if count := _ROW_COUNT.search(text, max(0, len(text) - _TAIL)):
        text = text[: count.start()]
    sign = choose_separator(text, name, guesses, declared[1] if declared else None)
    # A spreadsheet may go on with empty rows to its very last.
    end = text.find("\n", len(text.rstrip(f"{sign}\n ")))
    text = text[: end + 1] if end > 0 else text
    check_shape(name, rows=text.count("\n") - text.count("\n\n"))
    check_cells(name, text.count("\n") + (text.count(sign) if sign != " " else len(text) // 4))
    rows: list[list[Cell]] = []
    records = _spaced(text) if sign == " " else _records(text, sign)
    for record in records:
        while len(record) > MAX_COLUMNS and record[-1] == "":
            record.pop()  # a spreadsheet may also go on with empty cells to its last column
        check_shape(name, columns=len(record))
        rows.append([] if _is_rule(record, sign) else list(map(tidy, record)))
    widths = [len(row) for row in rows if row]
    if (
        not text.endswith("\n")
        and len(widths) > 2
        and len(set(widths[1:-1])) == 1
        and 1 < widths[-1] < widths[1]
        and widths[-1] != widths[0]
    ):
        cause = _(
            "the last row has fewer cells than the others; the file may be cut off. "
            "Export it again, or delete that row if it is no step"
        )
        refuse(line_place(len(rows)), cause)
    return Sheet(Path(name).stem, rows, delimiter=sign)


def _records(text: str, sign: str) -> Iterator[list[str]]:
    if '"' in text:
        # Spaces around a quoted field are common in typed files, and strict parsing would refuse them.
        text = re.sub(f'"[ \xa0]+(?=[{re.escape(sign)}\n]|$)', '"', text)
    if "\xa0" in text:
        text = re.sub(f'(?<![^{re.escape(sign)}\n])\xa0[ \xa0]*"', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=sign, skipinitialspace=True, strict=True)
    count = 0
    try:
        for record in reader:
            count += 1
            yield record
    except csv.Error:
        cause = _("a quotation mark is out of place or never closed, or a cell is far too long")
        refuse(line_place(count + 1), cause)


def _spaced(text: str) -> list[list[str]]:
    """Only an indented line may be short of cells: nothing else shows which of them are empty."""
    lines = text.split("\n")
    if rule := next((line for line in lines[:40] if re.fullmatch(r" *[-=]{2,}( +[-=]{2,})+ *", line)), None):
        return [_under_rule(line, [found.span() for found in re.finditer(r"\S+", rule)]) for line in lines]
    aligned = sum("  " in line.strip() for line in lines) > sum(bool(line.strip()) for line in lines) * 0.8
    records = [line.split() for line in lines]
    if aligned and len({len(record) for record in records if record}) > 1:
        wider = [re.split(r"\s{2,}", line.strip()) if line.strip() else [] for line in lines]
        if len({len(record) for record in wider if len(record) > 1}) == 1:
            records = wider
    counts = Counter(len(record) for record in records if len(record) > 1)
    numeric = [any(field[0].isdigit() for field in record[-2:]) for record in records]
    width = max((len(r) for r, counted in zip(records, numeric, strict=True) if counted and r), default=0)
    width = max(width, counts.most_common(1)[0][0] if counts else 0)
    records = _join_two_word_headers(lines, records)
    width = min(width, max(map(len, records), default=0))
    begun = False
    for number, (line, record) in enumerate(zip(lines, records, strict=True), 1):
        short = width - len(record)
        if record and short > 0 and line[0].isspace() and (short == 1 or not begun):
            record[:0] = [""] * short
        elif begun and short > 0 and len(record) > 1 and not line.startswith("#"):
            cause = _("cells are missing, and spaces do not show which; write a dash in each empty cell")
            refuse(line_place(number), cause)
        begun = begun or len(record) == width
    return records


def _under_rule(line: str, spans: list[tuple[int, int]]) -> list[str]:
    """A printed table's dashes show its columns. Each word belongs to the one that it overlaps most."""
    if line.startswith("#"):
        return [line]
    cells: list[list[str]] = [[] for _span in spans]
    for word in re.finditer(r"\S+", line):
        # A wide sign, as in Chinese, takes the room of two.
        begin, end = (wcwidth.width(line[:at]) for at in word.span())
        overlaps = [min(end, right) - max(begin, left) for left, right in spans]
        cells[overlaps.index(max(overlaps))].append(word[0])
    return [" ".join(words) for words in cells]


def _join_two_word_headers(lines: list[str], records: list[list[str]]) -> list[list[str]]:
    """A header with more words than the rows have cells would move every column."""
    widths = Counter(len(record) for record in records if len(record) > 1 and record[-1][0].isdigit())
    width = max(widths, key=lambda each: (widths[each], each), default=0)
    first = next(
        (at for at, record in enumerate(records) if len(record) == width and record[-1][0].isdigit()), 0
    )
    for at in range(first):
        phrases = re.split(r"\s{2,}", lines[at].strip())
        if len(records[at]) > width == len(phrases):
            records[at] = phrases
    return records


def _is_rule(record: list[str], sign: str) -> bool:
    """A row of dashes, as under a printed header."""
    if not record or record[0].lstrip()[:1] not in "-=+:":
        return False
    if sign in "| ":
        return all(re.fullmatch(r"\s*(:?[-=+]{3,}:?)?\s*", field) for field in record)
    # A dash in a row's every cell may also mean "cannot".
    return all(re.fullmatch(r"-+|=+", field.strip()) for field in record) and len(max(record, key=len)) > 2
