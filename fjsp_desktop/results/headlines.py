"""A plan's main figures in words, for the strip and the printed report."""

from enum import Enum, auto
from operator import itemgetter
from typing import NamedTuple

from core.analysis.bound import telling_gap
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

TOLERANCE = 1e-9


class Mood(Enum):
    """Whether a figure is good or bad news, which gives it its colour."""

    PLAIN = auto()
    GOOD = auto()
    BAD = auto()


class Headline(NamedTuple):
    """One figure, with a few words above and below it."""

    caption: str
    value: str
    note: str
    meaning: str
    """A sentence for its tooltip."""
    mood: Mood = Mood.PLAIN


def percent(share: float) -> str:
    """Spells a share of 1 as a whole percentage."""
    return f"{share:.0%}"


def headlines(plan: Plan, totals: Figures, goal: Objective, bound: float | None) -> list[Headline]:
    """Returns the figures that mean something for this shop, the most important first.

    `bound` is the lower bound on `goal`, or None while it is not known.
    """
    times = Times(plan.instance)
    lines = []
    if late := _late_orders(times, plan, totals):
        lines.append(late)
        if totals.chances:
            lines.append(_at_risk(totals.chances))
        if totals.tardiness:
            lines.append(_total_lateness(times, plan, totals, bound if goal.counts_tardiness else None))
    lines.append(_makespan(times, plan, totals))
    if bound and not goal.counts_tardiness and telling_gap(totals.makespan, bound) is not None:
        lines.append(_room_to_improve(times, totals.makespan, bound))
    if late and totals.stock_days >= 1:
        lines.append(_time_in_stock(totals))
    return lines + _uses(plan, totals)


def _makespan(times: Times, plan: Plan, totals: Figures) -> Headline:
    if times.dated:
        note = _("ends {time}").format(time=times.moment(totals.makespan))
    else:
        count = len(plan.schedule.operations)
        note = ngettext("{count} operation", "{count} operations", count).format(count=count)
    meaning = _("The time from the plan's start until the last job is complete.")
    return Headline(_("Makespan"), times.duration(totals.makespan), note, meaning)


def _late_orders(times: Times, plan: Plan, totals: Figures) -> Headline | None:
    dated = [row.figures for row in order_rows(plan.instance, totals) if row.figures.lateness is not None]
    orders = [order for order in dated if not order.state.is_finished]
    if not orders:
        return None
    late = sum(order.late for order in orders)
    value = _("{late} of {jobs}").format(late=late, jobs=len(orders))
    meaning = _("Open orders that end after their due date. An order counts once, however many lots it has.")
    if not late:
        return Headline(_("Late jobs"), value, _("all on time"), meaning, Mood.GOOD)
    worst = times.duration(max(order.lateness or 0 for order in orders))
    return Headline(_("Late jobs"), value, _("the worst by {time}").format(time=worst), meaning, Mood.BAD)


def _at_risk(chances: Chances) -> Headline:
    note = _("expect {count} late in all").format(count=round(chances.late_orders))
    meaning = _("Orders that are on time in the plan, but have less than a 90% chance once real times vary.")
    mood = Mood.PLAIN if chances.at_risk else Mood.GOOD
    return Headline(_("At risk"), str(len(chances.at_risk)), note, meaning, mood)


def _total_lateness(times: Times, plan: Plan, totals: Figures, bound: float | None) -> Headline:
    """The bound is given as a time. It is often weak, so a gap in percent would say little."""
    if all(row.state.is_finished for row in totals.jobs if (row.lateness or 0) > 0):
        note = _("finished orders only")
    elif bound and totals.tardiness <= bound + TOLERANCE:
        note = _("no plan is less late")
    elif bound:
        note = _("{time} is unavoidable").format(time=times.duration(bound))
    elif any(job.weight != 1 for job in plan.instance.jobs):
        note = _("counted by priority")
    else:
        note = _("all late orders added up")
    meaning = _("The lateness of all orders, finished ones too. An order of priority 3 counts three times.")
    return Headline(_("Total lateness"), times.duration(round(totals.tardiness, 3)), note, meaning)


def _room_to_improve(times: Times, makespan: float, bound: float) -> Headline:
    caption = _("Room to improve")
    meaning = _("No search can shorten the plan by more than this. The best plan may gain much less.")
    if makespan <= bound + TOLERANCE:
        return Headline(caption, _("None"), _("no plan ends sooner"), meaning, Mood.GOOD)
    value = _("up to {time}").format(time=times.duration(round(makespan - bound, 3)))
    return Headline(caption, value, _("no plan is under {time}").format(time=times.duration(bound)), meaning)


def _time_in_stock(totals: Figures) -> Headline:
    days = _("{days} d").format(days=f"{totals.stock_days:,.0f}")
    meaning = _("How long finished orders wait for their due dates. Starting just in time shortens it.")
    return Headline(_("Time in stock"), days, _("all early orders added up"), meaning)


def _uses(plan: Plan, totals: Figures) -> list[Headline]:
    """How busy the machines, the workers and the AGVs are."""
    lines = []
    meaning = _("The share of their working time in which they are busy. The busiest is named below it.")
    own_machines = [row for row in totals.machines if not row.outside]
    for caption, use, rows in (
        (_("Machine use"), totals.machine_use, own_machines),
        (_("Worker use"), totals.worker_use, totals.workers),
    ):
        if rows:
            share, name = max(((row.use, row.name) for row in rows), key=itemgetter(0))
            note = _("{machine}: {share}").format(machine=name, share=percent(share))
            lines.append(Headline(caption, percent(use), note, meaning))
    if plan.schedule.trips and not has_fleet(plan):
        lines.append(_transports(plan))
    elif totals.agv_use is not None:
        waited = _("jobs waited {time}").format(time=rough_duration(plan.instance, totals.agv_waiting))
        note = waited if totals.agv_waiting else _("no job waited")
        meaning = _("The share of the time in which the AGVs drive. Below it: all waits for an AGV added up.")
        lines.append(Headline(_("AGV use"), percent(totals.agv_use), note, meaning))
    return lines


def _transports(plan: Plan) -> Headline:
    """An unlimited fleet has no use to measure, so its trips are counted."""
    trips = [trip for trip in plan.schedule.trips if trip.job is not None]
    most = max(1, most_at_once((trip.start, trip.end) for trip in trips))
    note = _("up to {count} at once").format(count=most)
    return Headline(_("Transports"), str(len(trips)), note, _("The trips that carry a job."))
