"""Everything that the views need to know about a plan, worked out in one go on any thread."""

from dataclasses import dataclass, replace

from core.analysis.changes import Change, changes
from core.analysis.explain import Explanation, explanation_of
from core.analysis.figures import Figures, figures
from core.i18n import ngettext
from core.model.calendar import Clock
from core.model.instance import SECONDS_PER_UNIT, Instance, Job
from core.model.project import Plan
from core.model.schedule import Schedule, Trip
from core.planning.effects import late_news
from core.planning.matching import realigned
from fjsp_desktop.common.moments import moment_units
from fjsp_desktop.gantt.layout.bars import Layout
from fjsp_desktop.gantt.layout.lanes import USUAL, Arrangement, lay_out, with_same_bars
from fjsp_desktop.gantt.layout.search import Search
from fjsp_desktop.gantt.paint.colouring import change_colouring
from fjsp_desktop.gantt.paint.scene import Emphasis
from fjsp_desktop.results.orders import order_rows


@dataclass(frozen=True)
class Options:
    """What the planner has chosen to see on the chart."""

    by_job: bool = False
    critical: bool = False
    baseline: Plan | None = None
    """The plan whose differences are shown."""
    arrangement: Arrangement = USUAL

    def has_lanes_of(self, other: "Options") -> bool:
        """Whether both put a plan's bars in the same places."""
        return self.by_job == other.by_job and self.arrangement == other.arrangement


@dataclass(frozen=True, eq=False)
class Study:
    """A plan with its figures, its layout and its explanation."""

    plan: Plan
    options: Options
    figures: Figures
    layout: Layout
    search: Search
    explanation: Explanation | None = None
    """None for a live plan, which is gone before anyone could ask."""
    emphasis: Emphasis | None = None
    changes: tuple[Change, ...] = ()
    newly_late: tuple[str, ...] = ()
    """The orders that are late, and were not in the baseline."""


def study(plan: Plan, options: Options, live: bool, before: Study | None = None) -> Study:
    """Works out what the views show of a plan.

    It reuses what it can of `before`, if that is of the same plan or differs from it only in pins.
    """
    if before is None or not _differ_only_in_pins(before.plan, plan):
        before = None
        totals = figures(plan.instance, plan.schedule)
    elif before.plan is plan or before.figures.chances is None:
        totals = before.figures
    else:
        totals = replace(before.figures, chances=None)
    if before and before.options.has_lanes_of(options):
        layout = with_same_bars(before.layout, plan, totals)
    else:
        layout = lay_out(plan, options.by_job, totals, options.arrangement)
    order_rows(plan.instance, totals)  # the views ask for these on the window's thread
    if live:
        return Study(plan, options, totals, layout, Search(layout))
    explanation = explanation_of(plan.instance, plan.schedule)
    emphasis = None
    moved = []
    if options.baseline:
        baseline = replace(options.baseline, schedule=_on_clock(options.baseline, plan.instance))
        moved = changes(realigned(baseline, plan.instance), plan.schedule, plan.instance)
        places = {
            (change.job, change.step): layout.outline(change.before) for change in moved if change.before
        }
        emphasis = Emphasis(
            layout.mask(
                [*filter(None, (change.after for change in moved)), *_new_trips(options.baseline, plan)]
            ),
            ngettext(
                "{count} operation differs from “{plan}”. Click a bar to see where its job was.",
                "{count} operations differ from “{plan}”. Click a bar to see where its job was.",
                len(moved),
            ).format(count=len(moved), plan=options.baseline.name),
            {key: place for key, place in places.items() if place},
            change_colouring(layout, moved),
        )
    if options.critical:
        emphasis = Emphasis(layout.mask(explanation.critical_path()), explanation.bottleneck())
    late = tuple(item.subject for item in late_news(options.baseline, plan)) if options.baseline else ()
    return Study(plan, options, totals, layout, Search(layout), explanation, emphasis, tuple(moved), late)


def _differ_only_in_pins(one: Plan, other: Plan) -> bool:
    jobs = one.instance.jobs
    other_jobs = other.instance.jobs
    if one.schedule is not other.schedule or len(jobs) != len(other_jobs):
        return False
    if replace(one.instance, jobs=()) != replace(other.instance, jobs=()):
        return False
    pairs = zip(jobs, other_jobs, strict=True)
    return all(job is same or _unpinned(job) == _unpinned(same) for job, same in pairs)


def _unpinned(job: Job) -> Job:
    return replace(job, operations=tuple(replace(step, pin=None) for step in job.operations))


def _new_trips(before: Plan, after: Plan) -> set[Trip]:
    return set(after.schedule.trips) - set(before.schedule.trips)


def _on_clock(plan: Plan, instance: Instance) -> Schedule:
    """Returns the plan's operations, counted in the unit of `instance` and from its start."""
    own = plan.instance
    if (own.start, own.time_unit) == (instance.start, instance.time_unit):
        return plan.schedule
    factor = SECONDS_PER_UNIT[own.time_unit] / Clock(instance).seconds_per_unit
    offset = moment_units(own.start, instance) if own.start and instance.start else 0
    operations = tuple(
        replace(item, start=item.start * factor + offset, end=item.end * factor + offset)
        for item in plan.schedule.operations
    )
    return Schedule(plan.schedule.makespan * factor + offset, operations)
