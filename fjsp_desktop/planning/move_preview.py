"""Moves on one plan, in the terms that the mouse and the keys need. No Qt."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import TYPE_CHECKING

from core.analysis.figures import Figures, figures
from core.i18n import _
from core.model.news import Topic
from core.model.problems import ProblemError
from core.model.project import Plan
from core.model.remaining import remaining
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.model.wording import some_names
from core.project.outcome import names_sentence
from fjsp_desktop.gantt.layout.times import Times

if TYPE_CHECKING:
    from core.planning.retiming.moves import Mover

NAMES_IN_PREVIEW = 3


@dataclass(frozen=True)
class Effect:
    """What a move would do, in words and as bars to draw."""

    machines: tuple[str, ...]
    """Those that can take the operation."""
    lines: tuple[str, ...]
    landing: ScheduledOperation | None = None
    """None if the move is refused; `lines` then say why."""
    followers: tuple[ScheduledOperation, ...] = ()


class Moves:
    """Previews and makes moves on one plan. Each move returns a new plan."""

    def __init__(self, plan: Plan, totals: Figures) -> None:
        self.plan = plan
        self._totals = totals
        self._orders = {
            job.name: (job.lot_of is not None, job.lot_of or job.name) for job in plan.instance.jobs
        }
        # A preview that nobody waits for any more may still be running.
        self._lock = Lock()
        self._last_drop: dict[tuple[ScheduledOperation, str, float], Plan] = {}

    def effect(self, item: ScheduledOperation, machine: str, start: float, followers: bool = False) -> Effect:
        """Tries a move without making it. With `followers`, it also finds the work that would move along."""
        with self._lock:
            machines = self._mover.machines_for(item.job, item.step)
            try:
                preview = self._mover.preview(item.job, item.step, machine, start)
            except ProblemError as error:
                return Effect(machines, (_("Not possible"), str(error)))
            others = self._mover.followers(item.job, item.step) if followers else ()
        times = Times(self.plan.instance)
        totals = self._totals
        lines = [
            f"{machine}, {times.span(preview.start, preview.end)}",
            _("Makespan {time} ({change})").format(
                time=times.duration(preview.makespan),
                change=times.difference(preview.makespan - totals.makespan),
            ),
        ]
        if preview.load:
            lines.insert(
                1, _("In one load with {jobs}").format(jobs=some_names(preview.load, NAMES_IN_PREVIEW))
            )
        elif preview.load is not None:
            lines.insert(1, _("In a load of its own"))
        if any(row.due is not None for row in totals.jobs):
            lines.append(
                _("Late jobs {before} → {after}, total lateness {change}").format(
                    before=self._count_orders(row.name for row in totals.jobs if row.late),
                    after=self._count_orders([*preview.late_jobs, *self._finished_late]),
                    change=times.difference(preview.tardiness - totals.tardiness),
                )
            )
        was_late = {self._orders[row.name] for row in totals.jobs if row.late}
        newly_late = [
            self._orders[name][1] for name in preview.late_jobs if self._orders[name] not in was_late
        ]
        if newly_late:
            lines.append(names_sentence(Topic.LATE, newly_late, NAMES_IN_PREVIEW))
        landing = ScheduledOperation(item.job, item.step, machine, preview.start, preview.end)
        return Effect(machines, tuple(lines), landing, others)

    def drop(self, item: ScheduledOperation, machine: str, start: float) -> Plan:
        """Returns the plan with `item` on `machine`, starting no sooner than `start`."""
        with self._lock:
            move = item, machine, start
            if move not in self._last_drop:
                self._last_drop = {move: self._mover.drop(item.job, item.step, machine, start)}
            return self._last_drop[move]

    def prepare_drop(self, item: ScheduledOperation, machine: str, start: float) -> None:
        """Builds and checks the plan that this drop would give, so that the drop itself need not."""
        with suppress(ProblemError):  # the drop gives the reason
            plan = self.drop(item, machine, start)
            figures(plan.instance, plan.schedule)

    def slot_in(self, item: ScheduledOperation, machine: str, start: float) -> Plan:
        """Takes the place in the order that a drop at `start` would, and starts there as soon as it can."""
        plan = self.drop(item, machine, start)
        item = next(bar for bar in plan.schedule.operations if (bar.job, bar.step) == (item.job, item.step))
        before = [bar.end for bar in queue_of(plan, item) if bar.start < item.start and item.end > item.start]
        before += [
            bar.end for bar in plan.schedule.operations if (bar.job, bar.step + 1) == (item.job, item.step)
        ]
        soonest = max([to_units(remaining(plan.instance).begin), *before])
        return Moves(plan, self._totals).drop(item, machine, soonest) if item.held else plan

    def step(self, item: ScheduledOperation, direction: int) -> Plan:
        """Changes places with its neighbour on the machine; with none there, it stays in its place."""
        others = [bar for bar in queue_of(self.plan, item) if (bar.start - item.start) * direction > 0]
        if not others:
            return self.slot_in(item, item.machine, item.start)
        other = others[0] if direction > 0 else others[-1]
        # A drop before the middle of a bar goes ahead of it, and one tick later goes behind it.
        start = to_units((to_ticks(other.start) + to_ticks(other.end) - 1) // 2)
        if direction > 0:
            start += to_units(1)
        return self.slot_in(item, item.machine, start)

    @cached_property
    def _mover(self) -> "Mover":
        from core.planning.retiming.moves import Mover  # loads the compiler, which start-up cannot wait for

        return Mover(self.plan)

    @cached_property
    def _finished_late(self) -> list[str]:
        completed = remaining(self.plan.instance).completed
        return [row.name for row in self._totals.jobs if row.late and row.name in completed]

    def _count_orders(self, jobs: Iterable[str]) -> int:
        """An order's lots count as one, as they do above the chart."""
        return len({self._orders[name] for name in jobs})


def queue_of(plan: Plan, item: ScheduledOperation) -> list[ScheduledOperation]:
    """Returns the other work on the machine of `item`, in order. Outside work has no queue."""
    if any(machine.name == item.machine and machine.unlimited for machine in plan.instance.machines):
        return []
    others = (bar for bar in plan.schedule.operations if bar.machine == item.machine and bar is not item)
    return sorted((bar for bar in others if bar.end > bar.start), key=lambda bar: bar.start)
