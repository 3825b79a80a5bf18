"""The only way out of the solver for a plan: through the feasibility check."""

from dataclasses import replace
from functools import partial

from core.analysis.feasibility import check
from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.problems import InputError, PinsMissedError, Problem
from core.model.schedule import Schedule
from core.model.wording import when
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.schedules import read_schedule
from core.solver.graph.shop import Cost


def checked_schedule(arrays: ShopArrays, candidate: Candidate) -> Schedule:
    """Turns a candidate into a schedule that has passed the feasibility check."""
    builder = Builder(arrays)
    return checked_build(builder, builder.build(candidate.ordering))


def checked_build(builder: Builder, cost: Cost, held: frozenset[int] = frozenset()) -> Schedule:
    """Checks and gives the schedule that the builder built last, at that cost."""
    arrays = builder.arrays
    if cost.missed:
        raise PinsMissedError(missed_pins(builder))
    schedule = read_schedule(builder, cost.makespan, held)
    if broken := check(arrays.problem.instance, schedule):
        if arrays.problem.past.operations or arrays.problem.instance.fixed_trips:
            raise InputError(broken)  # the past, which no search can change, no longer fits the data
        raise RuntimeError(f"the solver broke a rule: {broken[0]}")
    return schedule


def missed_pins(builder: Builder) -> list[Problem]:
    """Describes each pinned start that the plan in the builder misses."""
    arrays = builder.arrays
    starts = builder.starts()
    spell = partial(when, arrays.problem.instance)
    position = {job.name: at for at, job in enumerate(arrays.problem.instance.jobs)}
    missed = []
    for node in builder.shop.pinned.tolist():
        pin = int(builder.shop.events["pin"][node])
        start = int(starts[node])
        if start != pin:
            job, step = arrays.key(node)
            place = step_name_in(arrays.problem.instance, job, step)
            path = ("jobs", position[job], "operations", step - 1, "pin")
            cause = _("is pinned to {time}, but could not start before {soonest}")
            missed.append(Problem(place, cause.format(time=spell(pin), soonest=spell(start)), path))
    return missed


def suggesting_the_hybrid(missed: list[Problem]) -> list[Problem]:
    """Adds the advice to try the hybrid to the first problem, so that there is still one for each pin."""
    cause = _("{cause}. Try the hybrid algorithm, which is better at keeping pins.")
    return [replace(missed[0], cause=cause.format(cause=missed[0].cause)), *missed[1:]]
