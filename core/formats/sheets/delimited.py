"""CSV, TSV and text in columns."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path
from unicodedata import east_asian_width

from core.formats.guesses import Guesses
from core.formats.sheets.cells import Cell, Sheet, tidy
from core.formats.source import check_cells, line_place, refuse
from core.i18n import N_, _

DELIMITERS = {
    "tab": ("\t", N_("Tab")),
    "semicolon": (";", N_("Semicolon")),
    "bar": ("|", N_("Vertical bar")),
    "comma": (",", N_("Comma")),
    "wide-comma": ("，", N_("Chinese comma")),
    "space": (" ", N_("Spaces")),
}


def read_delimited(text: str, name: str, guesses: Guesses) -> Sheet:
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    text = text[declared.end() - 1 :] if declared else text
    text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)
    named = [key for key, (sign, _label) in DELIMITERS.items() if declared and sign == declared[1]]
    options = {key: _(label) for key, (_sign, label) in DELIMITERS.items()}
    key = guesses.decide(
        f"delimiter:{name}", _("Separator"), named[0] if named else _sniff(text), options, routine=True
    )
    sign = DELIMITERS[key][0]
    check_cells(name, text.count("\n") + (text.count(sign) if key != "space" else len(text) // 4))
    records = _spaced(text) if key == "space" else _records(text, sign)
    rows: list[list[Cell]] = [
        [] if key in ("bar", "space") and _is_rule(record) else [tidy(field) for field in record]
        for record in records
    ]
    widths = [len(row) for row in rows if row]
    if (
        not text.endswith("\n")
        and len(widths) > 2
        and len(set(widths[1:-1])) == 1
        and 1 < widths[-1] < widths[1]
        and widths[-1] != widths[0]
    ):
        refuse(
            line_place(len(rows)), _("the last row has fewer cells than the others; the file may be cut off")
        )
    return Sheet(Path(name).stem, rows, delimiter=sign)


def _sniff(text: str) -> str:
    """The sign that splits the most lines alike, a line of words among them."""

    def score(key: str) -> int:
        reader = csv.reader(io.StringIO(text[:100_000]), delimiter=DELIMITERS[key][0], skipinitialspace=True)
        try:
            rows = list(islice(filter(None, reader), 60))
        except csv.Error:
            return 0
        split = [len(row) for row in rows if len(row) > 1]
        return len(split) + max(Counter(split).values(), default=0) // 2

    scores = {key: score(key) for key in DELIMITERS if key != "space"}
    best = max(scores, key=scores.__getitem__)
    lines = [line for line in text[:100_000].split("\n") if line.strip()][:60]
    spaced = sum(len(line.split()) > 2 for line in lines)
    unsplit_header = best == "comma" and not re.search(r",(?!\d)|(?<!\d),", "\n".join(lines))
    return "space" if spaced > scores[best] or (unsplit_header and spaced >= len(lines) - 1 > 0) else best


def _records(text: str, sign: str) -> list[list[str]]:
    # Spaces around a quoted field are common in typed files, and strict parsing would refuse them.
    text = re.sub(f'"[ \xa0]+(?=[{sign}\n]|$)', '"', text)
    text = re.sub(f'(?<![^{sign}\n])\xa0[ \xa0]*"', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=sign, skipinitialspace=True, strict=True)
    records: list[list[str]] = []
    try:
        records.extend(reader)
    except csv.Error:
        cause = _("a quotation mark is out of place or never closed, or a cell is far too long")
        refuse(line_place(len(records) + 1), cause)
    return records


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
        begin, end = (
            (sum(1 + (east_asian_width(sign) in "WF") for sign in line[:at]) for at in word.span())
            if not line.isascii()
            else word.span()
        )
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


def _is_rule(record: list[str]) -> bool:
    return all(re.fullmatch(r"\s*(:?[-=+]{3,}:?)?\s*", field) for field in record)
