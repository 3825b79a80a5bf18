"""After any sequence of a planner's actions the plan is feasible and the past is as it was."""

import random
from dataclasses import replace
from itertools import product

import pytest

import core
from core.analysis.explain import Explanation
from core.analysis.figures import figures
from core.analysis.timeline import Timeline
from core.formats.files import load_project, save_project
from core.model.project import Plan, Project
from core.model.ticks import to_ticks
from core.planning import pins
from core.planning.changes import events, lots
from core.planning.changes.interruption import take_off_machine
from core.planning.changes.new_orders import add_order
from core.planning.edits import job_named
from core.planning.progress import recording
from core.planning.progress.period import next_period
from core.planning.retiming.moves import Mover, MoveRefusedError
from core.planning.retiming.pushing import pushed
from core.planning.what_if import promising
from core.planning.what_if.remedies import remedies
from tests.support.shops import random_plant, random_shop, random_works

QUICK = core.Settings(algorithm="ga", generations=2)


def replanned(plan, instance, rng):
    settings = QUICK if rng.random() < 0.7 else core.Settings(generations=1)
    return Plan(instance, core.solve(instance, settings, start_from=plan.schedule).schedule)


def soon(plan, rng):
    now = plan.instance.now or 0
    return round(now + 1 + rng.random() * max(1, plan.schedule.makespan - now) / 3, rng.choice((0, 3)))


def move(plan, bar, rng):
    mover, start = Mover(plan), max(0, round(bar.start + rng.uniform(-12, 12)))
    machine = rng.choice(mover.machines_for(bar.job, bar.step) or [bar.machine])
    preview, moved = (
        mover.preview(bar.job, bar.step, machine, start),
        mover.drop(bar.job, bar.step, machine, start),
    )
    new = next(other for other in moved.schedule.operations if (other.job, other.step) == (bar.job, bar.step))
    assert (new.machine, new.start, new.end) == (machine, preview.start, preview.end)
    assert new.start >= start or preview.load
    if preview.load is not None:
        load = Timeline(plan.instance, moved.schedule).load_of[bar.job, bar.step]
        assert sorted(job for job, _step in load.keys) == sorted([bar.job, *preview.load])
    totals = figures(plan.instance, moved.schedule)
    assert (totals.makespan, totals.tardiness) == (preview.makespan, pytest.approx(preview.tardiness))
    return moved


def pin(plan, bar, rng):
    return thawed(plan, pins.pin(plan.instance, plan.schedule, bar.job, bar.step, rng.random() < 0.5), rng)


def unpin(plan, bar, rng):
    return thawed(plan, pins.unpin(plan.instance, bar.job, bar.step), rng)


def thawed(plan, instance, rng):
    """A detour that a frozen trip forced is against the rules once that trip is free."""
    is_same = instance.fixed_trips == plan.instance.fixed_trips
    return replace(plan, instance=instance) if is_same else replanned(plan, instance, rng)


def freeze(plan, bar, rng):
    until = soon(plan, rng)
    new = replanned(plan, pins.freeze(plan.instance, plan.schedule, until), rng)
    assert opening(new, until) == opening(plan, until)
    return new


def move_on(plan, bar, rng):
    now = soon(plan, rng)
    instance = recording.set_now(plan.instance, plan.schedule, now)
    assert core.check(instance, plan.schedule) == []
    new = replanned(plan, instance, rng)
    assert opening(new, now) == opening(plan, now)
    return new


def break_down(plan, bar, rng):
    now = plan.instance.now or 0
    instance = events.add_breakdown(plan.instance, bar.machine, now, round(now + rng.randint(1, 30)))
    new = replanned(plan, instance, rng)
    rank = QUICK.goal_for(instance).rank
    assert rank(figures(instance, new.schedule)) <= rank(figures(instance, pushed(instance, plan.schedule)))
    return new


def rush(plan, bar, rng):
    return replanned(
        plan, add_order(plan.instance, bar.job, name=f"R{rng.random()}", due=soon(plan, rng)), rng
    )


def cancel(plan, bar, rng):
    return replanned(plan, events.cancel_job(plan.instance, bar.job), rng)


def correct(plan, bar, rng):
    if rng.random() < 0.3:
        return replanned(plan, recording.mark_not_started(plan.instance, bar.job, bar.step), rng)
    start = max(0, round(bar.start + rng.randint(-2, 2), 3))
    end = rng.choice((None, round(start + rng.randint(0, 9), 3)))
    count = rng.choice((None, None, 0, 1))
    facts = recording.mark(plan.instance, plan.schedule, bar.job, bar.step, start, end, pieces_done=count)
    new = replanned(plan, facts, rng)
    marked = next(
        other for other in new.schedule.operations if (other.job, other.step) == (bar.job, bar.step)
    )
    assert (marked.start, marked.end) == pytest.approx((start, marked.end if end is None else end))
    return new


def carry_forward(plan, bar, rng):
    instance, schedule = next_period(plan.instance, plan.schedule)
    new = schedule and Plan(instance, schedule)
    assert not instance.fixed_trips
    assert all(not step.actual or step.actual.end is None for job in instance.jobs for step in job.operations)
    # Shift edges are rounded anew, a setup starts again, and a job on its way home is dropped.
    goes_home = instance.transport and instance.transport.return_to_station
    if new and not (instance.start or goes_home or any(machine.setups for machine in instance.machines)):
        assert last_ends(new, 0) == last_ends(plan, plan.instance.now)
    before = {job.name: job for job in plan.instance.jobs}
    for job in instance.jobs:
        old = before[job.name]
        assert [lasting(step) for step in job.operations] == [
            lasting(step) for step in old.operations[-len(job.operations) :]
        ]
        assert (job.quantity, job.per_trip, job.family) == (old.quantity, old.per_trip, old.family)
    unfinished = {name for name, job in before.items() if not job.cancelled and not job.operations[-1].actual}
    assert unfinished <= {job.name for job in instance.jobs}
    return new or plan


def lasting(step):
    """What the next period leaves as it is, also of a step that is running."""
    return step.name, step.quantity, step.family, step.size, step.unattended, step.send_ahead, step.on_hold


def split(plan, bar, rng):
    job = job_named(plan.instance, bar.job)
    try:
        instance = lots.split_into_lots(plan.instance, job.name, lots.even_quantities(job.quantity, 2))
    except core.InputError as refusal:
        assert any(word in str(refusal) for word in ("split", "frozen")), refusal
        raise MoveRefusedError([]) from refusal
    others = {other.name for other in plan.instance.jobs} - {job.name}
    own = [lot for lot in instance.jobs if lot.name not in others]
    for at, step in enumerate(job.operations):
        steps = [(lot, lot.operations[at]) for lot in own]
        assert sum(lot.quantity_of(part) for lot, part in steps) == pytest.approx(job.quantity_of(step))
        assert sum(part.pieces_done for _lot, part in steps) == pytest.approx(step.pieces_done)
    return replanned(plan, instance, rng)


def take_off(plan, bar, rng):
    line = Timeline(plan.instance, plan.schedule)
    running = [key for key in line.bars if (own := line.operation(key).actual) and own.end is None]
    running = [
        key for key in running if to_ticks(line.bars[key].end) > line.now and not line.jobs[key[0]].cancelled
    ]
    if not running:
        raise MoveRefusedError([])
    return replanned(plan, take_off_machine(plan.instance, *rng.choice(running)), rng)


def promise(plan, bar, rng):
    answer = promising.promise(plan, bar.job, 2, f"P{rng.random()}")
    assert answer.earliest.harmed == ()
    offer = rng.choice([answer.earliest, answer.rushed or answer.earliest])
    assert Timeline(offer.plan.instance, offer.plan.schedule).completion(
        offer.plan.instance.jobs[-1]
    ) == to_ticks(offer.finish)
    return offer.plan


def remedy(plan, bar, rng):
    late = [row.name for row in figures(plan.instance, plan.schedule).jobs if row.late]
    found = remedies(plan, rng.choice(late)) if late else []
    if not found:
        raise MoveRefusedError([])
    return rng.choice(found).plan


def last_ends(plan, now):
    """How long from `now` each job that is still wanted takes to complete."""
    line = Timeline(plan.instance, plan.schedule)
    jobs = [job for job in plan.instance.jobs if not job.cancelled and job.name not in line.held]
    ends = {job.name: line.completion(job) - to_ticks(now) for job in jobs}
    return {name: end for name, end in ends.items() if end > 0}


def opening(plan, until):
    bars = {
        (bar.job, bar.step, bar.machine, bar.worker, bar.start)
        for bar in plan.schedule.operations
        if bar.start < until
    }
    return bars, {trip for trip in plan.schedule.trips if trip.start < until}


ACTIONS = 14
KEEPING_THE_PAST = (move, move, move, pin, unpin, freeze, move_on, move_on, break_down, rush, cancel, promise)


@pytest.mark.parametrize(
    ("make", "seed"),
    [
        *product([random_shop, random_plant, random_works], [*range(9), 15]),
        (random_works, 392),  # a corrected end takes the time of a frozen step's setup
        (random_works, 422),  # lots would fit an oven, next to a step that sends pieces ahead
    ],
)
def test_any_sequence(make, seed, tmp_path):
    rng, shop, done = random.Random(seed), make(seed, 6, 4, 4), 0
    plan = Plan(shop, core.solve(shop, QUICK).schedule)
    for _ in range(90):  # a refused action changes nothing, so another is drawn
        if done == ACTIONS:
            break
        action = rng.choice((*KEEPING_THE_PAST, correct, carry_forward, split, take_off, remedy))
        try:
            new = action(plan, rng.choice(plan.schedule.operations), rng)
        except (MoveRefusedError, core.PinsMissedError):
            continue
        except core.InputError as refusal:
            assert any(word in str(refusal) for word in ("pinned", "begun", "present time", "previous step"))
            continue
        if not new.schedule.operations:
            continue
        assert core.check(new.instance, new.schedule) == []
        if action in KEEPING_THE_PAST:
            assert opening(new, plan.instance.now or 0) == opening(plan, plan.instance.now or 0)
        plan, done = new, done + 1
        explanation = Explanation(plan.instance, plan.schedule)
        assert all(bar.job in explanation.why(bar.job, bar.step) for bar in plan.schedule.operations)
        assert all(job.name in explanation.why_late(job.name) for job in plan.instance.jobs)
        assert explanation.bottleneck()
    assert done == ACTIONS
    save_project(Project(plan.instance, plan=plan), tmp_path / "shop.json")
    assert load_project(tmp_path / "shop.json")[0].plan == plan
