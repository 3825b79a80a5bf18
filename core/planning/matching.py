"""Matches the steps of a changed routing with the old ones. Positions shift when steps come and go."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from core.analysis.timeline import Key
from core.formats.report import step_key
from core.model.instance import Instance, Operation
from core.model.memo import memoized
from core.model.project import Plan
from core.model.schedule import Schedule

StepMap = Mapping[int, int]
"""Each old step's new position, from 1. A step that is gone has none."""


def match_steps(old: Sequence[Operation], new: Sequence[Operation]) -> StepMap:
    """Matches steps by operation number; failing that, by name; failing that, by position and times."""
    if old is new or (len(old) == len(new) and not any(map(_differ, old, new))):
        return {step: step for step in range(1, len(old) + 1)}
    if all(any(step.number for step in steps) for steps in (old, new)):
        return _by_key(
            *([step_key(s.number) if s.number else (s.name,) for s in steps] for steps in (old, new))
        )
    old_names, new_names = ([step.name.casefold() for step in steps] for steps in (old, new))
    if all(all(names) and len(set(names)) == len(names) for names in (old_names, new_names)):
        by_name = _by_key(old_names, new_names)
        if len(old) != len(new) or any(before != after for before, after in by_name.items()):
            return by_name
    # An import that leaves out finished steps numbers the others by their former positions.
    places = [[step_key(s.number or str(at)) for at, s in enumerate(steps, 1)] for steps in (old, new)]
    if any(step.number for step in (*old, *new)) and (by_place := _by_key(*places)):
        return by_place
    if len(old) == len(new):
        return match_steps(old, old)
    texts = [[(step.name, *step.times.items()) for step in steps] for steps in (old, new)]
    return {
        before + 1: after + 1
        for _tag, first, end, new_first, new_end in SequenceMatcher(
            None, texts[0], texts[1], False
        ).get_opcodes()
        for before, after in zip(range(first, end), range(new_first, new_end), strict=False)
    }


def step_maps(old: Instance, new: Instance) -> dict[str, StepMap]:
    """Matches the steps of each job that both shops have."""
    former = {job.name: job.operations for job in old.jobs}
    return {job.name: match_steps(former[job.name], job.operations) for job in new.jobs if job.name in former}


def same_step(step: Key, old: Instance, new: Instance) -> Key | None:
    """Returns where `new` has this step of `old`, or None if it has been edited away."""
    job, position = step
    before, after = (
        next((own.operations for own in shop.jobs if own.name == job), ()) for shop in (old, new)
    )
    moved = match_steps(before, after).get(position)
    return (job, moved) if moved else None


@memoized(latest=2)
def realigned(plan: Plan, instance: Instance) -> Schedule:
    """Returns the plan's schedule with the step positions of `instance`, and without steps that it lacks."""
    if _has_same_steps(plan.instance, instance):
        return plan.schedule
    maps = step_maps(plan.instance, instance)
    homes = {job.name: len(job.operations) + 1 for job in instance.jobs}
    steps = {(job, before): after for job, own in maps.items() for before, after in own.items()}
    steps |= {
        (job.name, len(job.operations) + 1): homes[job.name] for job in plan.instance.jobs if job.name in maps
    }
    schedule = plan.schedule
    bars = [
        replace(bar, step=steps[bar.job, bar.step])
        for bar in schedule.operations
        if (bar.job, bar.step) in steps
    ]
    trips = [
        trip if trip.job is None else replace(trip, step=steps[trip.job, trip.step or 0])
        for trip in schedule.trips
        if trip.job is None or (trip.job, trip.step) in steps
    ]
    return replace(schedule, operations=tuple(bars), trips=tuple(trips))


def _has_same_steps(old: Instance, new: Instance) -> bool:
    """Whether `new` has each job of `old`, with each step in the same position and no step more."""
    routings = {job.name: job.operations for job in new.jobs}
    for job in old.jobs:
        operations = routings.get(job.name, ())
        if operations is job.operations:
            continue
        if len(operations) != len(job.operations):
            return False
        steps = match_steps(job.operations, operations)
        if any(steps.get(step) != step for step in range(1, len(operations) + 1)):
            return False
    return True


def _differ(old: Operation, new: Operation) -> bool:
    """Whether two steps differ in what they are matched by."""
    return old.number != new.number or old.name != new.name


def _by_key(old: Sequence[Hashable], new: Sequence[Hashable]) -> StepMap:
    """Of several with one key, the first matches the first."""

    def positions(keys: Sequence[Hashable]) -> dict[Hashable, int]:
        seen = Counter[Hashable]()
        found = dict[Hashable, int]()
        for position, key in enumerate(keys, 1):
            seen[key] += 1
            found[key, seen[key]] = position
        return found

    after = positions(new)
    return {position: after[key] for key, position in positions(old).items() if key in after}
