"""Makes one table of routings from two that each hold half of them."""

import re

from core.formats.guesses import Guesses
from core.formats.sheets.cells import Cell, fold, is_mark, is_number, text_of
from core.formats.source import check_cells, refuse
from core.formats.tables.column import Column, is_gap
from core.formats.tables.layout.headers import heads_matrix
from core.formats.tables.layout.reshaping import is_step_header
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import natural_order, skeleton
from core.formats.tables.vocabulary import LABELS, header_for, may_mean, meaning_of
from core.i18n import _
from core.model.problems import Problem


def paired_kinds(tables: list[Table]) -> dict[str, str]:
    """Finds two tables of one shape with a job a row: one of each step's machine, one of its time."""
    shapes: dict[tuple[int, int], list[Table]] = {}
    for table in filter(_is_grid, tables):
        shapes.setdefault((len(table.rows), len(table.used_columns())), []).append(table)
    for first, second in (pair for pair in shapes.values() if len(pair) == 2):
        for machines, times in ((first, second), (second, first)):
            skip = _label_count(machines, times)
            has_machines = _machine_evidence(machines, skip) > _machine_evidence(times, skip)
            if has_machines and _same_gaps(machines, times):
                return {machines.name: "step_machines", times.name: "step_times"}
    return {}


def _is_grid(table: Table) -> bool:
    used = table.used_columns()
    if table.own or table.hidden or table.kind == "shop" or len(used) < 2 or not table.rows:
        return False
    corner, *others = (meaning_of(table.headers[at]) for at in used)
    return corner not in ("step", "operation") and not any(others)


def _label_count(machines: Table, times: Table) -> int:
    """1 if the first column names the jobs, which it does if both tables have the same names in it."""
    first, second = ([text_of(row.cells[t.used_columns()[0]]) for row in t.rows] for t in (machines, times))
    return 1 if first == second else 0


def _grid(table: Table, skip: int) -> list[list[Cell]]:
    columns = table.used_columns()[skip:]
    if all(is_step_header(table.headers[at]) for at in columns):
        columns.sort(key=lambda at: natural_order(table.headers[at]))
    return [[row.cells[at] for at in columns] for row in table.rows]


def _same_gaps(machines: Table, times: Table) -> bool:
    pairs = zip(_grid(machines, 0), _grid(times, 0), strict=True)
    return all(
        is_mark(b) or not is_mark(a) or text_of(b) == "0" for x, y in pairs for a, b in zip(x, y, strict=True)
    )


def _machine_evidence(table: Table, skip: int) -> int:
    rows = [[text_of(cell) for cell in row if not is_mark(cell)] for row in _grid(table, skip)]
    names = {name for row in rows for name in row}
    if names and not any(map(is_number, names)):
        return 3
    if not all(name.isdecimal() for name in names):
        return 0
    if len(names) > 1 < len(rows) and all(sorted(row) == sorted(names) for row in rows):
        return 2 if max(map(int, names)) <= len(names) else 0
    return 1 if is_named_for_machines(table) and not heads_matrix(table.headers, table.rows) else 0


def is_named_for_machines(table: Table) -> bool:
    """Whether the table's name, title or corner says that it holds machines, and not times."""
    words = f"{table.name} {table.title} {table.headers[table.used_columns()[0]]}".lower()
    names_times = re.search("time|dur|时间", words)
    return not names_times and re.search("mach|sequence|routing|机器|设备|機器", words) is not None


def join_paired(tables: list[Table], guesses: Guesses) -> None:
    """Joins the steps' machines to their times. The table of times becomes routings with a row per step."""
    machines, times = ([t for t in tables if t.kind == kind] for kind in ("step_machines", "step_times"))
    if not machines and not times:
        return
    if not machines:
        refuse(times[0].place(), _("this gives the time of each step, but no table says on which machine"))
    if not times:
        refuse(machines[0].place(), _("this gives the machine of each step, but no table gives its time"))
    shapes = {(len(table.rows), len(table.used_columns())) for table in machines + times}
    if len(shapes) > 1 or len(machines + times) > 2:
        refuse(times[0].place(), _("the steps' machines and times need one table each, of the same shape"))
    _pair(machines[0], times[0], guesses)


def _pair(machines: Table, times: Table, guesses: Guesses) -> None:
    skip = _label_count(machines, times)
    first = times.used_columns()[0]
    columns = times.used_columns()[skip:]
    if not skip and not Column(times, first).holds_numbers:
        refuse(times.place(), _('its jobs are not those of "{table}", in that order'), table=machines.name)
    by_machine = _times_go_by_machine(times, columns, guesses)
    grids = list(zip(times.rows, _grid(machines, skip), _grid(times, skip), strict=True))
    counting = [[str(at + begin) for at in range(len(columns))] for begin in (0, 1)]
    if not times.header_row and all(list(map(text_of, cells)) in counting for cells in grids[0][1:]):
        del grids[0]  # both tables begin with the steps' numbers
    order = sorted(
        {text_of(m) for _row, route, _times in grids for m in route if not is_mark(m)}, key=natural_order
    )
    if by_machine and len(order) != len(columns):
        refuse(times.place(), _("it does not have a column for each machine"))
    rows = []
    for number, (row, route, lengths) in enumerate(grids, 1):
        job = row.cells[first] if skip else f"J{number}"
        for step, machine in enumerate(route):
            if not is_mark(machine):
                time = lengths[order.index(text_of(machine)) if by_machine else step]
                rows.append(Row(row.number, [job, step + 1, machine, time]))
            elif not by_machine and not is_gap(lengths[step]):
                refuse(times.place(row, columns[step]), _("a time is given, but no machine"))
    times.title += f" {times.headers[first]}"
    times.headers = [header_for(role) for role in ("job", "step", "machine", "time")]
    times.rows = rows
    times.kind = "routings"
    times.header_row = times.header_row or 1


def _times_go_by_machine(times: Table, columns: list[int], guesses: Guesses) -> bool:
    if not any(re.match("m|机器|设备", skeleton(times.headers[at])) for at in columns):
        return False
    options = {"steps": _("A job's steps, in turn"), "machines": _("The machines, by their numbers")}
    why = Problem(times.place(about=columns), _("these columns may be a job's steps or the machines"))
    return guesses.ask("paired_columns", _("The columns of times are"), options, why) == "machines"


def gives_resources(table: Table, others: list[Table]) -> bool:
    """Whether it only says which machines do the operations that another table times."""
    meanings = set(map(meaning_of, table.headers))
    is_timed = any(may_mean(header, "time") for header in table.headers)
    if "machine" not in meanings or not meanings & {"step", "operation"} or is_timed:
        return False
    return any(_keys(other, table) for other in others if _lacks_machines(other))


def _lacks_machines(table: Table) -> bool:
    meanings = set(map(meaning_of, table.headers))
    return "time" in meanings and "machine" not in meanings and not table.own


def _keys(routings: Table, resources: Table) -> list[tuple[int, int]]:
    """For each label column of `resources`, the column of `routings` that holds the same names."""
    pairs = []
    for at in [at for at, header in enumerate(resources.headers) if meaning_of(header) in LABELS]:
        wanted = _names(resources, at)
        meaning = meaning_of(resources.headers[at])
        holding = [
            other
            for other in routings.used_columns()
            if 2 * len(wanted & _names(routings, other)) > len(wanted)
        ]
        alike = [other for other in holding if meaning_of(routings.headers[other]) == meaning]
        if not holding:
            return []
        pairs.append((at, (alike or holding)[0]))
    return pairs


def _names(table: Table, column: int) -> set[str]:
    return {fold(text_of(cell)) for cell in table.filled(column)}


def join_resources(tables: list[Table], guesses: Guesses) -> None:
    """Repeats each row of the routings for every machine that another table gives its operation."""
    for resources in [table for table in tables if table.kind == "resources"]:
        column = next(
            (at for at, header in enumerate(resources.headers) if meaning_of(header) == "machine"), None
        )
        routings = next(
            (t for t in tables if t.kind != "ignore" and _lacks_machines(t) and _keys(t, resources)), None
        )
        if routings is None or column is None:
            refuse(resources.place(), _("no table gives the times of these operations"))
        keys = _keys(routings, resources)
        machines: dict[tuple[str, ...], list[Cell]] = {}
        for row in resources.rows:
            key = tuple(fold(text_of(row.cells[at])) for at, _other in keys)
            machines.setdefault(key, []).append(row.cells[column])
        if any(len(names) > 1 for names in machines.values()):
            guesses.note(
                resources.place(), _("where an operation has several machines, any one of them does it")
            )
        rows = []
        for row in routings.rows:
            key = tuple(fold(text_of(row.cells[other])) for _at, other in keys)
            rows += [Row(row.number, [*row.cells, machine]) for machine in machines.get(key, [""])]
            check_cells(routings.name, len(rows) * len(row.cells))
        for at, other in keys:
            if meaning_of(routings.headers[other]) not in LABELS:
                routings.headers[other] = resources.headers[at]
        routings.headers.append(resources.headers[column])
        routings.rows = rows
        routings.kind = "routings"
