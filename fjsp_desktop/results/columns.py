"""The columns of the results per job, machine, work centre, worker, tool and AGV."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from core.analysis.chances import Chances, OrderChance, chance_text
from core.analysis.figures import JobFigures
from core.analysis.order_states import OrderState
from core.analysis.trip_rules import vehicle_name
from core.analysis.utilisation import MachineFigures, ToolFigures
from core.i18n import _
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.results.headlines import percent
from fjsp_desktop.results.orders import JobRow


class Column(NamedTuple):
    """Says how one column of a table gets its value and its text from a row."""

    title: str
    value: Callable[[Any], Any]
    """Gives a row's value, which it is sorted by. None shows as a dash."""
    spell: Callable[[Any], str] = str
    numeric: bool = False
    alarming: Callable[[Any], bool] = lambda row: False
    """Tells whether a row's cell is red."""
    words: Callable[[Any], str] | None = None
    """Spells a cell from its whole row, in place of `spell`."""
    in_view: bool = False
    """Whether the columns up to this one are narrowed so that it can be read without scrolling."""
    is_slow: bool = False
    """Whether its texts take too long to be measured. It must then be the last, which gets the spare room."""

    def text(self, row: Any) -> str:
        """Returns this column's cell of `row`, as it is shown."""
        if self.words:
            return self.words(row)
        value = self.value(row)
        return "–" if value is None else self.spell(value)


def used_columns(columns: Sequence[Column], rows: Sequence[Any]) -> list[Column]:
    """Returns the columns that have a value in at least one row."""
    return [column for column in columns if any(column.value(row) is not None for row in rows)]


def job_columns(times: Times, rows: Sequence[JobRow], chances: Chances | None = None) -> list[Column]:
    """Returns the columns for orders and their lots, without those that these rows leave empty."""

    def lateness(units: float) -> str:
        if not units:
            return _("just in time")
        return (_("{time} late") if units > 0 else _("{time} early")).format(time=times.duration(abs(units)))

    def outcome(row: JobRow) -> str:
        """Gives an unusual state in place of the lateness, as the State column is often out of view."""
        if row.figures.state not in (OrderState.NOT_STARTED, OrderState.IN_PROGRESS):
            return row.figures.state.title
        return "–" if row.figures.lateness is None else lateness(row.figures.lateness)

    def planned(value: Callable[[JobFigures], float]) -> Callable[[JobRow], float | None]:
        return lambda row: value(row.figures) if row.is_planned else None

    def simulated(value: Callable[[OrderChance], Any]) -> Callable[[JobRow], Any]:
        def of_row(row: JobRow) -> Any:
            own = chances and (chances.orders if row.is_sum else chances.jobs).get(row.name)
            return value(own) if own and own.is_open else None

        return of_row

    is_at_risk = simulated(lambda own: own.is_at_risk)
    # Before any work has begun, every order has the same state.
    has_states = any(row.figures.state is not OrderState.NOT_STARTED for row in rows)
    columns = [
        Column(_("Job"), lambda row: row.name, alarming=lambda row: row.late, words=lambda row: row.title),
        Column(
            _("Lateness"), lambda row: row.figures.lateness, lateness, True, lambda row: row.late, outcome
        ),
        Column(
            _("On-time chance"),
            simulated(lambda own: own.chance),
            chance_text,
            True,
            lambda row: bool(is_at_risk(row)),
        ),
        Column(_("Due"), lambda row: row.figures.due, times.moment, True),
        Column(_("Finish"), planned(lambda own: own.finish), times.moment, True, in_view=True),
        Column(_("Likely finish"), simulated(lambda own: own.likely), times.moment, True),
        Column(_("Safe finish"), simulated(lambda own: own.safe), times.moment, True),
        Column(_("State"), lambda row: row.figures.state.title if has_states else None),
        Column(_("Lot of"), lambda row: row.lot_of),
        Column(_("Part"), lambda row: row.jobs[0].part),
        Column(_("Customer"), lambda row: row.jobs[0].customer or None),
        Column(_("Start"), planned(lambda own: own.start), times.moment, True),
        Column(_("Waiting"), planned(lambda own: own.waiting), times.duration, True),
    ]
    if any(row.figures.agv_waiting for row in rows):
        title = _("Waiting for an AGV")
        columns.append(Column(title, lambda row: row.figures.agv_waiting, times.duration, True))
    return used_columns(columns, rows) or columns[:1]


def machine_columns(times: Times, rows: Sequence[MachineFigures], title: str) -> list[Column]:
    """Returns the columns for machines or work centres. `title` heads their names."""

    def own(value: Callable[[MachineFigures], float]) -> Callable[[MachineFigures], float | None]:
        return lambda row: None if row.outside else value(row)

    columns = [
        Column(title, lambda row: row.name),
        Column(_("Work centre"), lambda row: row.centre),
        Column(_("Operations"), lambda row: row.operations, numeric=True),
        Column(_("Loads"), lambda row: row.loads, numeric=True),
        Column(_("How full"), lambda row: row.fullness, percent, True),
        Column(_("Working time"), own(lambda row: row.available), times.work, True),
        Column(_("Working"), own(lambda row: row.working), percent, True),
        Column(_("Setup"), own(lambda row: row.setup), percent, True),
        Column(_("Idle"), own(lambda row: row.idle), percent, True),
        Column(
            _("Outside work"),
            lambda row: row.most_at_once,
            lambda count: _("up to {count} at once").format(count=count),
            numeric=True,
        ),
    ]
    return used_columns(columns, rows)


def worker_columns(times: Times) -> list[Column]:
    """Returns the columns for each worker's use."""
    return [
        Column(_("Worker"), lambda row: row.name),
        Column(_("Operations"), lambda row: row.operations, numeric=True),
        Column(_("Working time"), lambda row: row.available, times.work, True),
        Column(_("At a machine"), lambda row: row.use, percent, True),
        Column(_("Idle"), lambda row: max(0, 1 - row.use), percent, True),
    ]


def tool_columns(rows: Sequence[ToolFigures]) -> list[Column]:
    """Returns the columns for each tool's use, without those that these rows leave empty."""
    columns = [
        Column(_("Tool"), lambda row: row.name),
        Column(_("Operations"), lambda row: row.operations, numeric=True),
        Column(_("Times mounted"), lambda row: row.changes, numeric=True),
        Column(_("Copies"), lambda row: row.count, numeric=True),
        Column(_("Most at once"), lambda row: row.most_at_once, numeric=True),
        Column(_("In use"), lambda row: row.use, percent, True),
    ]
    return used_columns(columns, rows)


def vehicle_columns() -> list[Column]:
    """Returns the columns for each AGV's use."""
    return [
        Column(_("AGV"), lambda row: row.vehicle, vehicle_name),
        Column(_("Loaded trips"), lambda row: row.trips, numeric=True),
        Column(_("Loaded"), lambda row: row.loaded, percent, True),
        Column(_("Empty"), lambda row: row.empty, percent, True),
        Column(_("Idle"), lambda row: row.idle, percent, True),
    ]


def transport_columns(times: Times) -> list[Column]:
    """Returns the columns for the loaded trips of an unlimited fleet."""
    return [
        Column(_("Job"), lambda trip: trip.job),
        Column(_("From"), lambda trip: trip.origin),
        Column(_("To"), lambda trip: trip.destination),
        Column(_("Start"), lambda trip: trip.start, times.moment, True),
        Column(_("End"), lambda trip: trip.end, times.moment, True),
    ]
