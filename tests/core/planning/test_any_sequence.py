"""After any sequence of a planner's actions the plan is feasible and the past is as it was."""

import random
from dataclasses import replace

import pytest

import core
from core.analysis.explain import Explanation
from core.analysis.figures import figures
from core.formats.files import load_project, save_project
from core.model.project import Plan, Project
from core.planning import events, pins, progress
from core.planning.moves import Mover, MoveRefusedError
from core.planning.period import next_period
from core.planning.pushing import pushed
from tests.support.shops import random_shop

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
    assert new.start >= start
    totals = figures(plan.instance, moved.schedule)
    assert (totals.makespan, totals.tardiness) == (preview.makespan, pytest.approx(preview.tardiness))
    return moved


def pin(plan, bar, rng):
    return replace(
        plan, instance=pins.pin(plan.instance, plan.schedule, bar.job, bar.step, rng.random() < 0.5)
    )


def unpin(plan, bar, rng):
    return replace(plan, instance=pins.unpin(plan.instance, bar.job, bar.step))


def freeze(plan, bar, rng):
    until = soon(plan, rng)
    new = replanned(plan, pins.freeze(plan.instance, plan.schedule, until), rng)
    assert opening(new, until) == opening(plan, until)
    return new


def move_on(plan, bar, rng):
    now = soon(plan, rng)
    instance = progress.set_now(plan.instance, plan.schedule, now)
    assert core.check(instance, plan.schedule) == []
    new = replanned(plan, instance, rng)
    assert opening(new, now) == opening(plan, now)
    return new


def break_down(plan, bar, rng):
    now = plan.instance.now or 0
    instance = events.add_breakdown(plan.instance, bar.machine, now, round(now + rng.randint(1, 30)))
    new = replanned(plan, instance, rng)
    assert new.schedule.makespan <= pushed(instance, plan.schedule).makespan
    return new


def rush(plan, bar, rng):
    return replanned(
        plan, events.add_rush_order(plan.instance, f"R{rng.random()}", bar.job, due=soon(plan, rng)), rng
    )


def cancel(plan, bar, rng):
    return replanned(plan, events.cancel_job(plan.instance, bar.job), rng)


def correct(plan, bar, rng):
    if rng.random() < 0.3:
        return replanned(plan, progress.mark_not_started(plan.instance, bar.job, bar.step), rng)
    start = max(0, round(bar.start + rng.randint(-2, 2), 3))
    end = rng.choice((None, round(start + rng.randint(0, 9), 3)))
    new = replanned(plan, progress.mark(plan.instance, plan.schedule, bar.job, bar.step, start, end), rng)
    marked = next(
        other for other in new.schedule.operations if (other.job, other.step) == (bar.job, bar.step)
    )
    assert (marked.start, marked.end) == pytest.approx((start, marked.end if end is None else end))
    return new


def carry_forward(plan, bar, rng):
    instance, new = next_period(plan.instance, plan.schedule)
    assert not instance.fixed_trips
    assert not any(operation.actual for job in instance.jobs for operation in job.operations)
    return new or plan


def opening(plan, until):
    bars = {
        (bar.job, bar.step, bar.machine, bar.start) for bar in plan.schedule.operations if bar.start < until
    }
    return bars, {trip for trip in plan.schedule.trips if trip.start < until}


ACTIONS = 14
KEEPING_THE_PAST = (move, move, move, pin, unpin, freeze, move_on, move_on, break_down, rush, cancel)


@pytest.mark.parametrize("seed", range(40))
def test_any_sequence(seed, tmp_path):
    rng, shop, done = random.Random(seed), random_shop(seed, 6, 4, 4), 0
    plan = Plan(shop, core.solve(shop, QUICK).schedule)
    for _ in range(60):  # a refused action changes nothing, so another is drawn
        if done == ACTIONS:
            break
        action = rng.choice((*KEEPING_THE_PAST, correct, carry_forward))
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
