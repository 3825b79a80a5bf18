"""What the cells of one column show, whatever its header says."""

import re
from collections import defaultdict
from datetime import date
from functools import cached_property
from itertools import groupby, pairwise

from core.formats.sheets.cells import Cell, fold, is_mark, is_number, text_of
from core.formats.tables.export_words import flag_of, is_machine_word, outside_flag_of, state_of
from core.formats.tables.table import Table
from core.formats.tables.values.labels import natural_order, numbering, step_shape

SAMPLED_ROWS = 1500
"""How one column depends on another is judged by so many rows. The readers check them all."""
_DATE = re.compile(
    r"\d{1,4} ?([-/.]) ?\d\d? ?\1 ?\d{1,4}([ T,].*)?|\d{4}年.*"
    r"|[^\W\d]{3,9}\.? \d\d?,? \d{4}.*|\d\d?[- ][^\W\d]{3,9}\.?[- ]\d{2,4}.*"
)
_AMOUNT = re.compile(r"[\d.,:]*\d ?(s|secs?|mins?|h|hrs?|d|days?|pcs|%|分钟|小时|秒|天|件)?", re.IGNORECASE)
_NUMBERED_MACHINE = re.compile(r"(m|mc|mach\w*|wc|机\w*|设备)\W?\d", re.IGNORECASE)


class Column:
    """One column's cells, and what they show. Each fact is worked out when it is first asked for."""

    def __init__(self, table: Table, at: int) -> None:
        self.table = table
        self.at = at
        self.header = table.headers[at]

    @cached_property
    def texts(self) -> list[str]:
        """Its cells as text, row by row, blanks included."""
        return [text_of(row.cells[self.at]) for row in self.table.rows[:SAMPLED_ROWS]]

    @cached_property
    def filled_down(self) -> list[str]:
        """Its folded cells, row by row, with a blank standing for the cell above."""
        texts = []
        last = ""
        for text in self.texts:
            last = fold(text) or last
            texts.append(last)
        return texts

    @cached_property
    def amounts(self) -> list[float]:
        """Its cells as numbers, row by row. A blank or a dash is 0, and any other text is NaN."""
        return list(map(_amount, self.texts))

    @cached_property
    def cells(self) -> list[Cell]:
        """The different filled cells, or enough of them."""
        return list(dict.fromkeys(self.table.sample(self.at)))

    @cached_property
    def values(self) -> list[Cell]:
        """`cells` without dashes, NULL and the like."""
        return [cell for cell in self.cells if not is_mark(cell) and text_of(cell).strip(" /:.-")]

    @cached_property
    def names(self) -> set[str]:
        """All of its different cells, folded for matching with another table's."""
        return {fold(text_of(cell)) for cell in set(self.table.filled(self.at))}

    @cached_property
    def has_digits(self) -> bool:
        """Whether some cell has a digit."""
        return any(re.search(r"\d", text_of(cell)) for cell in self.values)

    @cached_property
    def holds_numbers(self) -> bool:
        """Whether most cells are numbers, amounts such as "30 min", or dashes in their place."""
        sample = self.table.sample(self.at)
        counted = {cell for cell in self.cells if is_mark(cell) or _is_amount(cell)}
        return not self.holds_dates and 0 < len(sample) <= 2 * sum(cell in counted for cell in sample)

    @cached_property
    def holds_lists_of_numbers(self) -> bool:
        """Whether its cells are lists such as "4; 7.5", as beside a list of machines."""
        texts = list(map(text_of, self.cells))
        if self.holds_dates or not any(re.search(r"\d ?[;/|、，] ?\d|\d, \d", text) for text in texts):
            return False
        return all(re.fullmatch(r"[\[\d.,;/|、， \]]+", text) for text in texts)

    @cached_property
    def holds_slashed_codes(self) -> bool:
        """Whether its cells are codes such as 27/00412, an order of 2027, and so no lists of numbers."""
        texts = list(map(text_of, self.values))
        return all(re.fullmatch(r"\d+(/\d+)+", text) and re.search(r"\d{3}", text) for text in texts)

    @cached_property
    def holds_dates(self) -> bool:
        """Whether most cells look like dates."""
        dates = sum(isinstance(cell, date) or bool(_DATE.fullmatch(text_of(cell))) for cell in self.values)
        return 2 * dates > len(self.values)

    @cached_property
    def holds_evident_dates(self) -> bool:
        """Whether its dates can be nothing else. 88-1-1 is as likely an order with its line and release."""
        dated = (
            isinstance(cell, date) or re.search(r"(^|\D)20\d\d(\D|$)|/\d\d", text_of(cell))
            for cell in self.values
        )
        return self.holds_dates and all(dated)

    @cached_property
    def holds_ticks(self) -> bool:
        """Whether it holds yes and no in words. A column of 0 and 1 may as well be numbers."""
        worded = any(not is_number(cell) and text_of(cell) != "-" for cell in self.cells)
        return worded and all(outside_flag_of(cell) is not None for cell in self.cells)

    @cached_property
    def holds_words(self) -> bool:
        """Whether it holds text that is no numbers, dates or ticks."""
        listed = self.holds_lists_of_numbers
        return bool(self.values) and not (
            self.holds_numbers or self.holds_dates or self.holds_ticks or listed
        )

    @cached_property
    def holds_states(self) -> bool:
        """Whether most cells are statuses, and not all of them "open"."""
        states = [state for cell in self.values if (state := state_of(cell))]
        return 2 * len(states) > len(self.values) and set(states) != {"open"}

    @cached_property
    def holds_whole_numbers(self) -> bool:
        """Whether every cell is a whole number."""
        return bool(self.values) and all(re.fullmatch(r"\d+([.,]0+)?", text_of(cell)) for cell in self.values)

    @cached_property
    def holds_codes(self) -> bool:
        """Whether its cells are whole numbers of one length and three digits or more, such as 4010."""
        lengths = {len(text_of(cell)) for cell in self.values}
        return self.holds_whole_numbers and len(lengths) == 1 and min(lengths) > 2

    @cached_property
    def holds_measurements(self) -> bool:
        """Whether it has decimals that are no codes: 10.01 may be a name, but not beside 7.5 or 0.25."""
        texts = [text_of(cell) for cell in self.values]
        decimals = [text for text in texts if re.fullmatch(r"\d+\.\d*[1-9]\d*", text)]
        if not decimals or not self.holds_numbers:
            return False
        return len(set(map(len, texts))) > 1 or any(text.startswith("0.") for text in decimals)

    @cached_property
    def has_marks(self) -> bool:
        """Whether it holds times, and dashes or the like for "cannot"."""
        return self.holds_numbers and len(self.values) < len(self.cells)

    @cached_property
    def is_blank_or_zero(self) -> bool:
        """Whether it has only blanks, zeros and noes."""
        return all(flag_of(cell) is False or not text_of(cell).strip("0.,:%/ ") for cell in self.cells)

    @cached_property
    def is_numbered(self) -> bool:
        """Whether its labels differ only in a number. Plain numbers may have a few exceptions."""
        labels = list(map(text_of, self.table.sample(self.at)))
        shape = numbering(labels)
        return shape == "#" or (shape is not None and all(step_shape(label) == shape for label in labels))

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it only numbers the rows, from 0 or from 1."""
        counted = ([str(at + first) for at in range(len(self.texts))] for first in (0, 1))
        return len(self.texts) > 3 and self.texts in counted

    @cached_property
    def counts_in_tens(self) -> bool:
        """Whether it counts 10, 20, 30, with perhaps a 15 between, as steps do."""
        numbers = {int(text) for text in map(text_of, self.values) if text.isdecimal() and len(text) < 6}
        is_all = self.holds_whole_numbers and len(numbers) == len(self.values)
        return is_all and min(numbers) == 10 and all(number % 5 == 0 for number in numbers)

    @cached_property
    def repeats(self) -> bool:
        """Whether some value stands in several rows."""
        return len(set(self.filled_down)) < len(self.filled_down)

    @cached_property
    def is_grouped(self) -> bool:
        """Whether rows with the same cell stand together."""
        runs = [text for text, _rows in groupby(self.filled_down)]
        return len(runs) == len(set(runs))

    @cached_property
    def machine_likeness(self) -> int:
        """How much its cells look like machines: 2 for M1 and M2, 1 for Lathe and Mill, or else 0."""
        names = [text_of(cell) for cell in self.values]
        if names and all(map(_NUMBERED_MACHINE.match, names)):
            return 2
        return 1 if 2 * sum(map(is_machine_word, names)) > len(names) else 0

    def by(self, owner: "Column") -> list[list[str]]:
        """Returns its filled cells, for each of the owner's values."""
        groups = defaultdict(list)
        for key, text in zip(owner.filled_down, self.texts, strict=True):
            if text:
                groups[key].append(text)
        return list(groups.values())

    def varies_within(self, owner: "Column") -> bool:
        """Whether it has several values for some one value of `owner`."""
        seen: dict[str, str] = {}
        pairs = zip(owner.filled_down, self.texts, strict=True)
        return any(text and seen.setdefault(key, text) != text for key, text in pairs)

    def depends_on(self, owner: "Column") -> bool:
        """Whether it has several values, but only one for each of the owner's, as an order's due date has."""
        return not self.varies_within(owner) and len(set(self.texts) - {""}) > 1

    def groups_like(self, other: "Column") -> bool:
        """Whether each tells the other, as a code and its description do."""
        pairs = set(zip(self.filled_down, other.filled_down, strict=True))
        return len(pairs) == len(set(self.filled_down)) == len(set(other.filled_down))

    def counts_up_within(self, owner: "Column") -> bool:
        """Whether each of the owner's rows are numbered 1, 2, 3 or 10, 20, 30."""
        if (
            not self.holds_whole_numbers
            or self.has_marks
            or not all(map(str.isdecimal, filter(None, self.texts)))
        ):
            return False
        groups = [{int(text[:9]) for text in texts} for texts in self.by(owner)]
        return any(
            all(found == {stride * (at + first) for at in range(len(found))} for found in groups)
            for stride, first in ((1, 1), (10, 1), (1, 0))
        )

    def rises_within(self, owner: "Column") -> bool:
        """Whether its labels nearly always go up from one of an owner's rows to the next."""
        if not self.is_numbered or self.holds_measurements or self.holds_dates:
            return False
        pairs = [(a, b) for texts in self.by(owner) for a, b in pairwise(texts) if a != b]
        rising = sum(natural_order(a) < natural_order(b) for a, b in pairs)
        return bool(pairs) and rising >= 0.9 * len(pairs)

    def passes_through_phases(self, owner: "Column", step: "Column | None") -> bool:
        """Whether a few words follow each other in every order as statuses do: done, begun, open."""
        if not self.holds_words or not 1 < len(self.values) <= 4:
            return False
        rows = [row for row, text in enumerate(self.texts) if text]
        if step is not None:
            rows.sort(key=lambda row: natural_order(step.texts[row]))
        orders = defaultdict(list)
        for row in rows:
            orders[owner.filled_down[row]].append(self.texts[row])
        runs = [[text for text, _rows in groupby(texts)] for texts in orders.values()]
        changes = {pair for run in runs for pair in pairwise(run)}
        is_one_way = not any((after, before) in changes for before, after in changes)
        are_letters = all(len(text_of(cell)) == 1 for cell in self.values)
        has_long_runs = 4 * sum(map(len, runs)) < 3 * len(rows)
        return are_letters or (is_one_way and has_long_runs and sum(len(run) > 1 for run in runs) > 4)

    @cached_property
    def share_filled(self) -> float:
        """The share of its rows that hold more than a blank or a dash."""
        return sum(not is_mark(text) for text in self.texts) / max(1, len(self.texts))

    def shares_most_with(self, names: set[str]) -> bool:
        """Whether most of its names are among these, or most of these among its names."""
        return 2 * len(self.names & names) > min(len(self.names), len(names)) > 0


def is_gap(cell: Cell) -> bool:
    """Whether a table with a column for each machine may mean "cannot" by it."""
    return is_mark(cell) or re.fullmatch("0|-1|9{2,}|10{3,}", text_of(cell)) is not None


def _is_amount(cell: Cell) -> bool:
    return is_number(cell) or (isinstance(cell, str) and _AMOUNT.fullmatch(cell) is not None)


def _amount(text: str) -> float:
    number = text.replace(",", ".")
    if re.fullmatch(r"\d+\.?\d*|\.\d+", number):
        return float(number)
    return 0 if is_mark(text) else float("nan")
