"""One machine's setup times, from each family to each other."""

from collections.abc import Mapping

from core.model.changes.working_time import change_owners
from core.model.instance import Instance, Machine
from fjsp_desktop.editors.sheets.hours import RuleSheet
from fjsp_desktop.editors.sheets.jobs import families
from fjsp_desktop.editors.sheets.named import blank_if_zero, number_or_zero
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Path

SetupRow = tuple[str, Mapping[str, float]]


class Setups(RuleSheet[SetupRow]):
    """The matrix of one machine's setups, with a row and a column for each family."""

    rule = "setups"
    grows = False
    titled_rows = True

    def contents(self, instance: Instance, machine: Machine) -> tuple[list[SetupRow], list[Column[SetupRow]]]:
        listed = {family for before, row in machine.setups.items() for family in (before, *row)}
        names = sorted(listed.union(families(instance))) if machine.name else []
        return [(name, machine.setups.get(name, {})) for name in names], list(map(_setup_column, names))

    def row_name(self, row: int) -> str:
        return self.rows[row][0]

    def find(self, path: Path) -> tuple[int, Path] | None:
        for at, (family, _times) in enumerate(self.rows):
            if path[:4] == ("machines", self.index, "setups", family):
                return at, path[4:]
        return None

    def build(self, rows: list[SetupRow]) -> Instance:
        return change_owners(
            self.instance, self.group, [self.index], setups={name: row for name, row in rows if row}
        )


def _setup_column(after: str) -> Column[SetupRow]:
    def write(row: SetupRow, text: str) -> SetupRow:
        times = {**row[1], after: number_or_zero(text)}
        return row[0], {family: time for family, time in times.items() if time}

    return Column((after,), after, lambda row: blank_if_zero(row[1].get(after)), write, kind=Kind.NUMBER)
