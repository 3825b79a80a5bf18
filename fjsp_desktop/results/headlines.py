"""A plan's main figures in words, for the strip and the printed report."""

from typing import NamedTuple

from core.analysis.chances import Chances
from core.analysis.figures import Figures
from core.analysis.utilisation import most_at_once
from core.formats.export.plan_tables import has_fleet
from core.i18n import _, ngettext
from core.model.objective import Objective
from core.model.project import Plan
from core.model.wording import rough_duration
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.results.orders import order_rows


class Headline(NamedTuple):
    caption: str
    value: str
    note: str = ""
    mood: int = 0
    """Above zero for good news, below for bad."""


def percent(share: float) -> str:
    return f"{share:.0%}"


def headlines(plan: Plan, totals: Figures, goal: Objective, bound: float | None) -> list[Headline]:
    """Late orders come first. A shop with no due dates or no transport gets no figure for them."""
    times = Times(plan.instance)
    end = _("ends {time}").format(time=times.moment(totals.makespan)) if times.dated else ""
    count = len(plan.schedule.operations)
    size = ngettext("{count} operation", "{count} operations", count).format(count=count)
    lines = [Headline(_("Makespan"), times.duration(totals.makespan), end or size)]
    late = _late_orders(times, plan, totals)
    if late and totals.chances:
        late.append(_at_risk(totals.chances))
    if late and totals.stock_days >= 1:
        days = _("{count} days").format(count=f"{totals.stock_days:,.0f}")
        late.append(Headline(_("In stock"), days, _("of all early orders")))
    if bound is not None and goal.counts_tardiness and late:
        # Beside the chances, a bound on paper would only push the other figures out of view.
        (lines if totals.chances else late).append(_unavoidable(times, totals.tardiness, bound))
    elif bound is not None and not goal.counts_tardiness:
        lines.append(_gap(times, totals.makespan, bound))
    lines = late + lines
    if busiest := max(
        (row for row in totals.machines if not row.outside), key=lambda row: row.use, default=None
    ):
        note = _("{machine}: {share}").format(machine=busiest.name, share=percent(busiest.use))
        lines.append(Headline(_("Machine use"), percent(totals.machine_use), note))
    if worker := max(totals.workers, key=lambda row: row.use, default=None):
        note = _("{machine}: {share}").format(machine=worker.name, share=percent(worker.use))
        lines.append(Headline(_("Worker use"), percent(totals.worker_use), note))
    if plan.schedule.trips and not has_fleet(plan):
        lines.append(_transports(plan))
    elif totals.agv_use is not None:
        waited = _("jobs waited {time}").format(time=rough_duration(plan.instance, totals.agv_waiting))
        lines.append(
            Headline(
                _("AGV use"), percent(totals.agv_use), waited if totals.agv_waiting else _("no job waited")
            )
        )
    return lines


def _transports(plan: Plan) -> Headline:
    """Unlimited AGVs have no use to measure."""
    trips = [trip for trip in plan.schedule.trips if trip.job is not None]
    most = max(1, most_at_once((trip.start, trip.end) for trip in trips))
    return Headline(_("Transports"), str(len(trips)), _("up to {count} at once").format(count=most))


def _late_orders(times: Times, plan: Plan, totals: Figures) -> list[Headline]:
    """An order counts once, however many lots it has. Finished ones and those on hold do not count."""
    dated = [row.figures for row in order_rows(plan.instance, totals) if row.figures.lateness is not None]
    orders = [order for order in dated if not order.state.is_finished]
    if not orders:
        return []
    late = sum(order.late for order in orders)
    worst = times.duration(max(order.lateness or 0 for order in orders))
    value = _("{late} of {jobs}").format(late=late, jobs=len(orders))
    note = _("worst by {time}").format(time=worst) if late else _("all on time")
    return [Headline(_("Late jobs"), value, note, -1 if late else 1)]


def _at_risk(chances: Chances) -> Headline:
    note = _("expect {count} late in all").format(count=round(chances.late_orders))
    return Headline(_("At risk"), str(len(chances.at_risk)), note, 0 if chances.at_risk else 1)


def _unavoidable(times: Times, tardiness: float, bound: float) -> Headline:
    """The bound on weighted lateness is often weak, so the gap to it would say little."""
    caption = _("Unavoidable lateness")
    if tardiness <= bound + 1e-9:
        if not tardiness:
            return Headline(caption, _("None"), _("no plan is less late"), 1)
        return Headline(caption, times.duration(tardiness), _("all of it, weighted"))
    value = _("≥ {time}").format(time=times.duration(bound)) if bound else _("None proven")
    return Headline(caption, value, _("of {time}, weighted").format(time=times.duration(round(tardiness, 3))))


def _gap(times: Times, makespan: float, bound: float) -> Headline:
    caption = _("Gap to bound")
    if makespan <= bound + 1e-9:
        return Headline(caption, _("Optimal"), _("no plan ends sooner"), 1)
    gap = f"{max(0.001, makespan / bound - 1):.1%}" if bound else times.duration(makespan)
    return Headline(caption, gap, _("bound {time}").format(time=times.duration(bound)))
