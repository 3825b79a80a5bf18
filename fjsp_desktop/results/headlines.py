"""A plan's main figures in words, for the strip and the printed report."""

from itertools import accumulate
from typing import NamedTuple

from core.analysis.figures import Figures
from core.formats.export.plan_tables import has_fleet
from core.i18n import _, ngettext
from core.model.project import Plan
from fjsp_desktop.gantt.layout.times import Times


class Headline(NamedTuple):
    caption: str
    value: str
    note: str = ""
    mood: int = 0
    """Above zero for good news, below for bad."""


def percent(share: float) -> str:
    return f"{share:.0%}"


def headlines(plan: Plan, totals: Figures, objective: str, bound: float | None) -> list[Headline]:
    """A shop with no due dates or no transport gets no figure for them."""
    times = Times(plan.instance)
    end = _("ends {time}").format(time=times.moment(totals.makespan)) if times.dated else ""
    count = len(plan.schedule.operations)
    size = ngettext("{count} operation", "{count} operations", count).format(count=count)
    lines = [Headline(_("Makespan"), times.duration(totals.makespan), end or size)]
    if bound is not None:
        lines.append(_gap(times, totals, objective, bound))
    if due := sum(row.due is not None for row in totals.jobs):
        value = _("{late} of {jobs}").format(late=totals.late_jobs, jobs=due)
        worst = times.duration(max(row.lateness or 0 for row in totals.jobs))
        note = _("worst by {time}").format(time=worst) if totals.late_jobs else _("all on time")
        lines.append(Headline(_("Late jobs"), value, note, -1 if totals.late_jobs else 1))
    if busiest := max(totals.machines, key=lambda row: row.working, default=None):
        note = _("{machine}: {share}").format(machine=busiest.name, share=percent(busiest.working))
        lines.append(Headline(_("Machine use"), percent(totals.machine_use), note))
    if plan.schedule.trips and not has_fleet(plan):
        lines.append(_transports(plan))
    elif totals.agv_use is not None:
        waited = _("jobs waited {time}").format(time=times.duration(totals.agv_waiting))
        lines.append(
            Headline(
                _("AGV use"), percent(totals.agv_use), waited if totals.agv_waiting else _("no job waited")
            )
        )
    return lines


def _transports(plan: Plan) -> Headline:
    """Unlimited AGVs have no use to measure."""
    trips = [trip for trip in plan.schedule.trips if trip.job is not None]
    edges = sorted([*((trip.start, 1) for trip in trips), *((trip.end, -1) for trip in trips)])
    most = max([1, *accumulate(change for _time, change in edges)])
    return Headline(_("Transports"), str(len(trips)), _("up to {count} at once").format(count=most))


def _gap(times: Times, totals: Figures, objective: str, bound: float) -> Headline:
    by_due_dates = objective == "tardiness"
    value, caption = totals.tardiness if by_due_dates else totals.makespan, _("Gap to bound")
    if value <= bound + 1e-9:
        return Headline(
            caption, _("Optimal"), _("no plan is less late") if by_due_dates else _("no plan ends sooner"), 1
        )
    if by_due_dates:
        # Weighted lateness often has a bound of zero, of which there is no percentage.
        return Headline(caption, times.duration(round(value - bound, 3)), _("of weighted lateness"))
    gap = f"{max(0.001, value / bound - 1):.1%}" if bound else times.duration(value)
    return Headline(caption, gap, _("bound {time}").format(time=times.duration(bound)))
