"""Moving one operation by hand. Later work, setups and trips follow, so the plan stays feasible."""

from dataclasses import dataclass, replace
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.problems import Problem, ProblemError
from core.model.project import Plan
from core.model.schedule import ScheduledOperation
from core.model.ticks import TICKS_PER_UNIT, to_ticks, to_units
from core.planning.edits import operation_at
from core.planning.retiming.loads import Loads
from core.planning.retiming.sequencing import Sequences
from core.planning.retiming.timed_plan import plan_arrays
from core.problem.data import NOT_PINNED
from core.solver.finishing.checking import missed_pins
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import Cost, Ordering, completions


class MoveRefusedError(ProblemError):
    """A move cannot be made. Its text names the operation and the reason."""


@dataclass(frozen=True, slots=True)
class Preview:
    """Where the operation would lie, and the plan's figures then."""

    start: float
    end: float
    makespan: float
    tardiness: float
    late_jobs: tuple[str, ...]
    """The names of those that are still open."""
    load: tuple[str, ...] | None = None
    """In an oven, the other jobs of its load."""


class Mover:
    """Tries moves on one plan, for one thread at a time. Making it takes a moment; previews are quick."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        timed = plan_arrays(plan.instance, plan.schedule)
        arrays = timed.arrays
        self._plan_arrays = timed
        self._arrays = arrays
        self._builder = Builder(arrays)
        self._nodes = dict(zip(arrays.problem.task_of, arrays.operations.tolist(), strict=True))
        self._not_before = timed.held_starts()
        self._builder.build(timed.ordering, self._not_before)
        self._sequences = Sequences(self._builder, timed.ordering)
        self._built: dict[tuple[str, int, str, float], tuple[Cost, frozenset[int]]] = {}

    def machines_for(self, job: str, step: int) -> tuple[str, ...]:
        """Returns the machines that a step can be moved to; none if it cannot be moved at all."""
        problem = self._arrays.problem
        task = problem.task_of.get((job, step))
        if task is None or problem.tasks.pinned_start[task] != NOT_PINNED:
            return ()
        return tuple(problem.machines[problem.modes.machine[mode]].name for mode in problem.modes_of(task))

    def preview(self, job: str, step: int, machine: str, start: float) -> Preview:
        """Works out what `drop` would do, without making a schedule. Both may raise MoveRefusedError."""
        cost, _held = self._time(job, step, machine, start)
        node = self._nodes[job, step]
        nodes = self._builder.graph.nodes
        jobs = self._arrays.shop.jobs
        is_late = completions(self._arrays.shop, nodes) > jobs["due"]
        names = self._arrays.problem.jobs.names
        return Preview(
            start=to_units(int(self._builder.starts()[node])),
            end=to_units(int(nodes["end"][node])),
            makespan=to_units(cost.makespan),
            tardiness=round(cost.tardiness / TICKS_PER_UNIT + self._arrays.problem.past.tardiness, 6),
            late_jobs=tuple(names[at] for at in np.flatnonzero(is_late)),
            load=self._load_of(node),
        )

    def followers(self, job: str, step: int) -> tuple[ScheduledOperation, ...]:
        """Returns the other operations that the last preview, which was of this step, shifted."""
        starts = self._builder.starts().tolist()
        ends = self._builder.graph.nodes["end"].tolist()
        return tuple(
            ScheduledOperation(bar.job, bar.step, bar.machine, to_units(starts[node]), to_units(ends[node]))
            for bar in self._plan.schedule.operations
            if (node := self._nodes.get((bar.job, bar.step))) is not None
            and starts[node] != to_ticks(bar.start)
            and (bar.job, bar.step) != (job, step)
        )

    def drop(self, job: str, step: int, machine: str, start: float) -> Plan:
        """Returns the plan with a step ahead of every operation on `machine` whose middle is after `start`.

        In an oven it joins the load that is there at `start`, if it fits and is of that family.
        """
        cost, held = self._time(job, step, machine, start)
        return replace(self._plan, schedule=self._plan_arrays.checked(self._builder, cost, held))

    def _time(self, job: str, step: int, machine: str, start: float) -> tuple[Cost, frozenset[int]]:
        """Leaves the plan after the move in the builder. A drop mostly finds it there from its preview."""
        move = (job, step, machine, start)
        if move not in self._built:
            self._built.clear()
            self._built[move] = self._build(*move)
        return self._built[move]

    def _build(self, job: str, step: int, machine: str, start: float) -> tuple[Cost, frozenset[int]]:
        def refuse(cause: str) -> NoReturn:
            raise MoveRefusedError([Problem(step_name_in(self._plan.instance, job, step), cause)])

        time = max(0, to_ticks(start))
        if cause := self._obstacle(job, step, machine, time):
            refuse(cause)
        node = self._nodes[job, step]
        arrays = self._arrays
        mode = arrays.problem.mode_on(arrays.problem.task_of[job, step], machine)
        assert mode is not None
        load = self._sequences.load_at(node, mode, time)
        if load is not None:
            time = self._sequences.starts[load]
            if cause := self._obstacle(job, step, machine, time):
                refuse(cause)
        orderings = self._sequences.moved(node, mode, time, load)
        if isinstance(orderings, int):
            other = step_name_in(self._plan.instance, *arrays.key(orderings))
            refuse(_("cannot go ahead of {other}, which it has to wait for").format(other=other))
        not_before = self._not_before.copy()
        held = self._plan_arrays.held - {node}
        not_before[node] = time
        ordering = orderings[0]
        if len(orderings) > 1:
            ordering = min(orderings, key=lambda own: self._harm(own, not_before))
        not_before[node] = 0
        cost = self._builder.build(ordering, not_before)
        if load is None and self._builder.starts()[node] < time:
            not_before[node] = time
            held = held | {node}
            cost = self._builder.build(ordering, not_before)
        if cost.missed:
            refuse(
                _("would push {other} off its pinned start").format(other=missed_pins(self._builder)[0].place)
            )
        return cost, held

    def _load_of(self, node: int) -> tuple[str, ...] | None:
        loads = Loads(self._arrays, self._builder.graph.nodes)
        members = loads.members.get(int(loads.of_node[node]))
        return None if members is None else tuple(self._arrays.key(own)[0] for own in members if own != node)

    def _harm(self, ordering: Ordering, not_before: NDArray[np.int64]) -> tuple[int, int, float]:
        cost = self._builder.build(ordering, not_before)
        return cost.missed, cost.makespan, cost.tardiness

    def _obstacle(self, job: str, step: int, machine: str, time: int) -> str | None:
        problem = self._arrays.problem
        task = problem.task_of.get((job, step))
        if task is None:
            begun = (job, step) in problem.past.begun
            return _("has already begun") if begun else _("lies in the frozen part of the plan")
        if problem.tasks.pinned_start[task] != NOT_PINNED:
            return _("is pinned to its start; unpin it first")
        if problem.mode_on(task, machine) is None:
            if pin := operation_at(self._plan.instance, job, step).pin:
                return _("is pinned to {machine}; unpin it first").format(machine=pin.machine)
            return _("{machine} cannot do it").format(machine=machine)
        if time < self._arrays.problem.past.begin:
            return _("cannot start in the past or in the frozen part of the plan")
        before = self._nodes.get((job, step - 1))
        if before is not None and time < self._sequences.starts[before]:
            return _("cannot come before the job's previous step")
        return None
