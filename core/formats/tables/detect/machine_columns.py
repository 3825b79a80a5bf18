"""Tells which columns of a wide table are machines."""

from core.formats.sheets.cells import is_mark, is_number, text_of
from core.formats.tables.detect.meanings import (
    has_marks,
)
from core.formats.tables.export_words import is_machine_word
from core.formats.tables.table import Table
from core.formats.tables.values.labels import (
    skeleton,
)
from core.formats.tables.vocabulary import loose_meaning


def find_machine_columns(table: Table, roles: list[str], unknown: list[int], numeric: list[int]) -> None:
    """A column among the machines' is one too, whatever it holds, so that a word in it is refused."""
    owner = min((at for at, role in enumerate(roles) if role in ("job", "part", "step")), default=0)
    shapes = {skeleton(table.headers[at]) for at in numeric if table.headers[at]}
    for at in range(min(numeric, default=0), max(numeric, default=0)):
        if roles[at] == "ignore" and table.headers[at] and at not in unknown and has_marks(table, at):
            roles[at] = "times"  # a machine that happens to be called "Tool" or "Line"
    for at in unknown:
        header, cells = table.headers[at], [] if at in numeric else table.filled(at)
        among = bool(numeric) and numeric[0] < at < numeric[-1]
        loose = loose_meaning(header)
        if (
            loose in ("quantity", "due", "release", "fixed")
            and loose not in roles
            and not (among and has_marks(table, at))
        ):
            roles[at] = loose
        elif at < owner and _is_stray(table, at, [other for other in numeric if other > owner]):
            continue
        elif header or not table.header_row:
            timed = any(
                is_number(cell) or is_mark(cell) or text_of(cell)[0] in "#0123456789" for cell in cells
            )
            if (
                at in numeric
                or timed
                or not cells
                or skeleton(header) in shapes & {"m#", "#"}
                or (among and is_machine_word(header))
            ):
                roles[at] = "times"


def _is_stray(table: Table, column: int, machines: list[int]) -> bool:
    """Whether a column left of the jobs' is unlike the machines' columns right of it."""
    alike = skeleton(table.headers[column]) in {skeleton(table.headers[at]) for at in machines}
    return bool(machines) and not alike and not has_marks(table, column)
