"""The columns of the results per job, machine and AGV."""

from collections.abc import Callable
from typing import Any, NamedTuple

from core.analysis.figures import Figures
from core.analysis.trip_rules import vehicle_name
from core.i18n import _
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.results.headlines import percent


class Column(NamedTuple):
    title: str
    value: Callable[[Any], Any]
    """Of a row; what it sorts by. None shows as a dash."""
    spell: Callable[[Any], str] = str
    numeric: bool = False
    alarming: Callable[[Any], bool] = lambda row: False
    words: Callable[[Any], str] | None = None
    """Spells a cell from its whole row, in place of `spell`."""

    def text(self, row: Any) -> str:
        if self.words:
            return self.words(row)
        value = self.value(row)
        return "–" if value is None else self.spell(value)


def job_columns(times: Times, totals: Figures) -> list[Column]:
    def lateness(units: float) -> str:
        if not units:
            return _("just in time")
        return (_("{time} late") if units > 0 else _("{time} early")).format(time=times.duration(abs(units)))

    columns = [
        Column(_("Job"), lambda row: row.name, alarming=lambda row: row.late),
        Column(_("Start"), lambda row: row.start, times.moment, True),
        Column(_("Finish"), lambda row: row.finish, times.moment, True),
    ]
    if any(row.due is not None for row in totals.jobs):
        columns.append(Column(_("Due"), lambda row: row.due, times.moment, True))
        columns.append(Column(_("Lateness"), lambda row: row.lateness, lateness, True, lambda row: row.late))
    columns.append(Column(_("Waiting"), lambda row: row.waiting, times.duration, True))
    if totals.agv_waiting:
        columns.append(Column(_("Waiting for an AGV"), lambda row: row.agv_waiting, times.duration, True))
    return columns


def machine_columns(times: Times) -> list[Column]:
    return [
        Column(_("Machine"), lambda row: row.name),
        Column(_("Operations"), lambda row: row.operations, numeric=True),
        Column(_("Working time"), lambda row: row.available, times.duration, True),
        Column(_("Working"), lambda row: row.working, percent, True),
        Column(_("Setup"), lambda row: row.setup, percent, True),
        Column(_("Idle"), lambda row: row.idle, percent, True),
    ]


def vehicle_columns() -> list[Column]:
    return [
        Column(_("AGV"), lambda row: row.vehicle, vehicle_name),
        Column(_("Loaded trips"), lambda row: row.trips, numeric=True),
        Column(_("Loaded"), lambda row: row.loaded, percent, True),
        Column(_("Empty"), lambda row: row.empty, percent, True),
        Column(_("Idle"), lambda row: row.idle, percent, True),
    ]


def transport_columns(times: Times) -> list[Column]:
    return [
        Column(_("Job"), lambda trip: trip.job),
        Column(_("From"), lambda trip: trip.origin),
        Column(_("To"), lambda trip: trip.destination),
        Column(_("Start"), lambda trip: trip.start, times.moment, True),
        Column(_("End"), lambda trip: trip.end, times.moment, True),
    ]
