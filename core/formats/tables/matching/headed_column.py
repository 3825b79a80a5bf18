"""What each header says of its column, as far as the cells below it agree."""

import re
from collections import Counter
from typing import NamedTuple

from core.formats.sheets.cells import is_number
from core.formats.tables.column import Column
from core.formats.tables.export_words import flag_of, ticked_state, words_of
from core.formats.tables.fields import FIELDS, roles_of
from core.formats.tables.table import Table
from core.formats.tables.values.time_formats import format_code, is_time_unit
from core.formats.tables.vocabulary import (
    Claim,
    Evidence,
    claims_of,
    detail_title,
    is_alternative,
    key_of,
    may_mean,
    stem_of,
    titled_role,
    without_prefix,
)


class Rank(NamedTuple):
    """How good a column's claim to its meaning is. The higher goes first."""

    is_first_choice: bool
    has_values: bool
    is_usual_word: bool
    """Its header is none that gives way, as "Batch" does to "Order"."""
    is_preferred: bool
    evidence: Evidence


class HeadedColumn(Column):
    """A column with what its header means. `meaning` is None if that is unknown, or vetoed by the cells."""

    def __init__(self, table: Table, at: int, name: str) -> None:
        super().__init__(table, at)
        self.name = name
        """The header, without the name of the ERP's table before it."""
        self.words = words_of(name)
        self.meaning: str | None = None
        self.evidence = Evidence.NONE
        self.vetoed: str | None = None
        """What the header says, if the cells do not agree."""
        for claim in self._claims():
            if meaning := _by_cells(self, claim):
                self.meaning = meaning
                self.evidence = claim.evidence
                break
            if claim.evidence == Evidence.WHOLE:
                self.vetoed = claim.meaning

    def _claims(self) -> tuple[Claim, ...]:
        if self.table.own and detail_title(self.name):
            return (Claim("detail", Evidence.WHOLE),)
        if self.table.own and (role := titled_role(self.name)) in roles_of(self.table.kind):
            return (Claim(role, Evidence.WHOLE),)
        if not claims_of(self.name) and stem_of(self.name) == "quantity":
            return (Claim("quantity", Evidence.WORDS),)
        return claims_of(self.name)

    @property
    def rank(self) -> Rank:
        """Its claim, for comparing with other columns of the same meaning."""
        field = FIELDS[self.meaning or "ignore"]
        yields = bool(field.yields and re.search(field.yields, self.words))
        prefers = bool(field.prefers and re.search(field.prefers, self.words))
        return Rank(
            not is_alternative(self.name), not self.is_blank_or_zero, not yields, prefers, self.evidence
        )


VAGUE = (None, "name", "row", "material", "routing")
"""The meanings under which a column may as well name orders, parts or machines."""


def headed_columns(table: Table) -> list[HeadedColumn]:
    """Returns the table's columns that have a header or a cell."""
    names = _without_shared_prefixes(table.headers)
    return [HeadedColumn(table, at, names[at]) for at in table.used_columns()]


def best_first(columns: list[HeadedColumn]) -> list[HeadedColumn]:
    """Sorts columns by their claims. Equal ones go by their headers, so their order does not count."""
    by_header = sorted(columns, key=lambda column: (len(column.header), column.header))
    return sorted(by_header, key=lambda column: column.rank, reverse=True)


def _without_shared_prefixes(headers: list[str]) -> list[str]:
    """An export heads the fields of a child table with its name, in whatever language: "Vorgänge/Dauer"."""
    parted = [re.fullmatch(r"([^\W\d][\w ]{2,})[/.]([^\W\d].+)", header) for header in headers]
    prefixes = Counter(found[1] for found in parted if found and not claims_of(found[1]))
    return [
        found[2] if found and prefixes[found[1]] > 1 else without_prefix(header)
        for header, found in zip(headers, parted, strict=True)
    ]


def _by_cells(column: HeadedColumn, claim: Claim) -> str | None:
    """The meaning that the cells leave of a claim. Our own workbook means what it says."""
    meaning = claim.meaning
    if column.table.own:
        return meaning
    if meaning == "unit":
        return _unit_meaning(column)
    if meaning == "status":
        return _status_meaning(column)
    if meaning == "fixed" and column.holds_ticks and column.values:
        return "once" if "fixed" in column.words else "unread"
    if meaning == "time" and may_mean(column.name, "move"):
        return "move"
    if meaning == "time" and claim.evidence < Evidence.WHOLE and column.holds_words:
        return None
    return meaning if FIELDS[meaning].cells.fit(column) else None


def _unit_meaning(column: HeadedColumn) -> str:
    if any(format_code(cell) and not is_time_unit(cell) for cell in column.cells):
        return "format"
    is_for_time = re.search("time|时间|工时|set|run|mach", column.header, re.IGNORECASE)
    if is_for_time and column.holds_numbers and not column.is_blank_or_zero:
        return "time"
    return "unit" if is_for_time or any(map(is_time_unit, column.cells)) else "inert"


def _status_meaning(column: HeadedColumn) -> str:
    """Under "Completed" may stand a tick, a date or a number of pieces."""
    if column.holds_dates:
        if not ticked_state(column.header):
            return "inert"
        return "actual_start" if "start" in key_of(column.header) else "actual_end"
    counts = all(map(is_number, column.cells)) and any(flag_of(cell) is None for cell in column.cells)
    return "done" if counts and ticked_state(column.header) else "status"
