"""Which labels of steps are kept as operation numbers."""

from core.formats.report import step_key
from core.formats.sheets.cells import text_of
from core.formats.tables.facts import Routing
from core.formats.tables.fields import PROGRESS
from core.formats.tables.table import Table
from core.formats.tables.values.labels import operation_number


def number_steps(table: Table, routings: list[Routing]) -> None:
    """Gives the steps operation numbers, where those say more than a position or progress is given."""
    for routing in routings:
        if "number" in table.roles:
            routing.numbers = [str(text_of(table.cell(rows[0], "number"))) for rows in routing.steps]
            continue
        numbers = [operation_number(label) if "step" in table.roles else None for label in routing.labels]
        if table.keeps_numbers:
            numbers = [number or label for number, label in zip(numbers, routing.labels, strict=True)]
        if table.own or not all(numbers):
            routing.numbers = [""] * len(numbers)
            continue
        seen: dict[str, int] = {}
        for number in filter(None, numbers):
            key = step_key(number)
            seen[key] = seen.get(key, 0) + 1
            routing.numbers.append(f"{number} ({seen[key]})" if seen[key] > 1 else f"{number}")
    are_kept = table.keeps_numbers or table.has_any(("number", *PROGRESS))
    if not are_kept and _are_positions(routings):
        for routing in routings:
            routing.numbers = [""] * len(routing.steps)


def _are_positions(routings: list[Routing]) -> bool:
    """Whether the steps are only counted, within each job or through them all, from 0 or from 1."""
    lists = [[step_key(number) for number in routing.numbers] for routing in routings if any(routing.numbers)]
    return any(
        all(numbers == [str(at + first) for at in range(len(numbers))] for numbers in each)
        for each in (lists, [[number for numbers in lists for number in numbers]])
        for first in (0, 1)
    )
