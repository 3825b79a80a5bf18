"""What each header says of its column, checked against the cells below it."""

import re
from datetime import date

from core.formats.sheets.cells import Cell, is_mark, is_number, text_of
from core.formats.tables.export_words import (
    export_meaning,
    flag_of,
    is_centre,
    is_machine_word,
    state_of,
    ticked_state,
)
from core.formats.tables.roles import PROGRESS, ROLES_OF
from core.formats.tables.table import Table
from core.formats.tables.values.labels import skeleton
from core.formats.tables.values.time_formats import format_code, format_in, is_time_unit
from core.formats.tables.vocabulary import (
    detail_title,
    further_meaning,
    is_not_work,
    key_of,
    loose_meaning,
    meaning_of,
    split_unit,
    stem_of,
    without_prefix,
)

Meanings = list[str | None]
# No machine is called so, so these hold for numbers in a table with a column per machine too.
_NEVER_MACHINES = {*PROGRESS, "order_status", "spent", "wait", "move", "queue", "per", "lead"} | {
    *("after", "next", "parent", "parent_step", "line", "customer")
}
_DATE = re.compile(r"\d{1,4} ?[-/.年] ?\d\d? ?[-/.月] ?\d{1,4}.*|\d\d?[- ][A-Za-z]{3,9}[- ]\d{2,4}.*")


def column_meanings(table: Table) -> Meanings:
    """None where the header is unknown, and "inert" where it names what cannot change a plan."""
    whole = [meaning_of(header) for header in table.headers]
    by_rows = bool({"machine", "time"} & set(whole)) or table.kind not in ("routings", "ignore")
    said = [_meaning(table, at, meaning, by_rows, "machine" in whole) for at, meaning in enumerate(whole)]
    loose = [at for at, meaning in enumerate(said) if meaning == "machine" and whole[at] != "machine"]
    timed = any("time" in (meaning, loose_meaning(h)) for meaning, h in zip(said, table.headers, strict=True))
    for at in [] if "machine" in whole else loose:
        if table.holds_times(at) and (len(loose) > 1 or not timed):
            said[at] = None  # "Milling machine" over its times
    _find_typed_machines(table, said)
    return said


def _meaning(table: Table, at: int, whole: str | None, by_rows: bool, has_machine: bool) -> str | None:
    header = without_prefix(table.headers[at])
    if table.own and detail_title(header):
        return "detail"
    if table.own and (further := further_meaning(header)) in ROLES_OF.get(table.kind, ()):
        return further
    if whole not in (None, "ignore"):
        moves = whole == "time" and is_not_work(header) and table.kind == "routings"
        return _by_cells(table, at, "move" if moves else whole)
    meaning = export_meaning(header) if header else None
    if whole is None and stem_of(header) == "quantity":
        return "quantity"
    if whole == "ignore" and meaning is None:
        return "total" if loose_meaning(header) == "time" and format_in(header).basis == "lot" else "inert"
    if meaning == "scheduled" and loose_meaning(header) in ("due", "release"):
        return None
    if meaning is None and loose_meaning(header) == "time" and is_not_work(header):
        return "scheduled" if holds_dates(table, at) else "unread"
    if whole is None and not has_machine and meaning != "machine" and table.holds_times(at):
        named = is_machine_word(header) and meaning not in _NEVER_MACHINES
        if named or (meaning not in _NEVER_MACHINES and (not by_rows or has_marks(table, at))):
            return None
    return _by_cells(table, at, meaning)


def _by_cells(table: Table, at: int, meaning: str | None) -> str | None:
    if meaning not in ("unit", "status", "order_status", "fixed"):
        return meaning
    cells = table.sample(at)
    if meaning == "unit":
        if any(format_code(cell) and not is_time_unit(cell) for cell in cells):
            return "format"
        for_time = re.search("time|时间|工时|set|run|mach", table.headers[at], re.IGNORECASE)
        return "unit" if for_time or any(map(is_time_unit, cells)) else "inert"
    if meaning == "fixed":
        ticks = [cell for cell in cells if not is_number(cell) and not is_mark(cell)]
        is_tick = ticks and all(flag_of(cell) is not None for cell in cells)
        return "fixed" if not is_tick else "once" if "fixed" in key_of(table.headers[at]) else "unread"
    if meaning == "status" and ticked_state(table.headers[at]) and cells:
        if holds_dates(table, at):
            return "actual_start" if "start" in key_of(table.headers[at]) else "actual_end"
        if all(map(is_number, cells)) and any(flag_of(cell) is None for cell in cells):
            return "done"
    return "status"


def _find_typed_machines(table: Table, said: Meanings) -> None:
    """A column that holds the words "Work Center" says what the number beside it stands for."""
    for at in [at for at, meaning in enumerate(said[:-1]) if meaning == "material" and said[at + 1] == "row"]:
        kinds = table.sample(at)
        if kinds and all(meaning_of(cell) == "machine" for cell in kinds):
            said[at], said[at + 1] = "inert", "machine"
    machines = [at for at, meaning in enumerate(said) if meaning == "machine"]
    untimed = not any("time" in (m, m or loose_meaning(h)) for m, h in zip(said, table.headers, strict=True))
    among_times = {"fixed", "labour", "per", "unit"} & set(said) and table.kind in ("routings", "ignore")
    if among_times and untimed and any(is_centre(table.headers[at]) for at in machines):
        # Beside "Work center", "Machine" is the machine's time, as "Setup" and "Labor" are times.
        for at in [at for at in machines if not is_centre(table.headers[at]) and table.holds_times(at)][:1]:
            said[at] = "time"


def has_marks(table: Table, column: int) -> bool:
    """Whether it holds times, and dashes or the like for "cannot"."""
    return table.holds_times(column) and any(map(is_mark, table.sample(column)))


def holds_time_lists(table: Table, column: int) -> bool:
    """Such as "4; 7.5", beside a list of machines."""
    texts = list(map(text_of, table.sample(column)))
    lists = any(re.search(r"\d ?[;/|、，] ?\d|\d, \d", text) for text in texts)
    return (
        lists
        and all(re.fullmatch(r"[\[\d.,;/|、， \]]+", text) for text in texts)
        and not holds_dates(table, column)
    )


def holds_dates(table: Table, column: int) -> bool:
    cells = table.sample(column)
    return 2 * sum(isinstance(cell, date) or bool(_DATE.fullmatch(text_of(cell))) for cell in cells) > len(
        cells
    )


def holds_states(cells: list[Cell]) -> bool:
    states = [state_of(cell) for cell in cells]
    return (
        2 * sum(state is not None for state in states) > len(cells) and set(states) - {None, "open"} != set()
    )


def is_step_header(header: str) -> bool:
    """Op 1, O2, Step 3."""
    shape = skeleton(header)
    return "#" in shape and (
        shape == "o#" or meaning_of(re.sub("[#第道]", "", shape)) in ("step", "operation")
    )


def machine_likeness(table: Table, column: int) -> int:
    """How much its cells look like machines: 2 for M1 and M2, 1 for Lathe and Mill, or else 0."""
    names = set(map(text_of, table.sample(column)))
    if names and all(re.match(r"(m|mc|mach\w*|wc|机\w*|设备)\W?\d", name, re.IGNORECASE) for name in names):
        return 2
    return int(2 * sum(map(is_machine_word, names)) > len(names))


def are_machine_columns(table: Table, columns: list[int]) -> bool:
    """Whether anything shows that these columns of numbers are machines, and not other facts of a step."""
    headers = [split_unit(table.headers[at])[0] for at in columns]
    labels = {skeleton(header) for at, header in enumerate(table.headers) if at not in columns} - {"m#"}
    if len(headers) > 1 and headers == [chr(ord("A") + at) for at in range(len(headers))]:
        return True
    shapes = [shape for shape in map(skeleton, headers) if "#" in shape and shape not in labels]
    if (
        len(set(shapes)) < len(shapes)
        or "m#" in shapes
        or 2 * sum(map(is_machine_word, headers)) >= len(headers)
    ):
        return True
    gappy = [at for at in columns if any(is_gap(row.cells[at]) for row in table.rows[:500])]
    timed = any(meaning_of(header) == "time" for header in table.headers)
    return (len(gappy) > 1 and not timed) or any(has_marks(table, at) for at in columns)


def is_gap(cell: Cell) -> bool:
    return is_mark(cell) or re.fullmatch("0|-1|9{2,}|10{3,}", text_of(cell)) is not None
