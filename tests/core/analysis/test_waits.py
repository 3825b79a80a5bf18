"""Each stated reason is what held the operation up. The feasibility check is the judge."""

from collections import Counter
from dataclasses import replace
from datetime import datetime

import pytest

from core import Instance, Job, Machine, Operation, Schedule, ScheduledOperation, check
from core.analysis.explain import Explanation
from core.analysis.reasons import Reason
from core.analysis.timeline import Timeline
from core.model.instance import DAYS, Shift, Tool, Worker
from core.model.ticks import to_ticks, to_units
from core.model.validation import validate
from tests.support.solved import solved_plant

STOPS = {Reason.SHIFT, Reason.DOWNTIME, Reason.WORKER_SHIFT, Reason.ABSENCE}
OF_PROCESSES = {Reason.FIRST_PIECES, Reason.LAST_PIECES, Reason.LOAD, Reason.MATERIAL}


def broken_by_starting(shop, plan, bar, ticks):
    start = to_units(ticks)
    moved = replace(bar, start=start, end=bar.end if bar.end > bar.start else start)
    return check(shop, replace(plan, operations=[moved if b is bar else b for b in plan.operations]))


def assert_it_held(line, bar, wait):
    """One tick before the wait ends, the rule that the reason names is broken."""
    own, other = line.step_name(bar.job, bar.step), wait.blocker
    broken = broken_by_starting(line.instance, line.schedule, bar, wait.until - 1)
    causes = " | ".join(problem.cause for problem in broken if problem.place == (wait.name or bar.machine))
    own_causes = " | ".join(problem.cause for problem in broken if problem.place == own)
    match wait.reason:
        case Reason.MACHINE | Reason.WORKER | Reason.SETTER:
            assert own in causes
            assert line.step_name(other.job, other.step) in causes
            assert wait.reason is Reason.MACHINE or bar.worker == other.worker == wait.name
        case Reason.TOOL:
            assert "none is free" in causes
            assert (line.operation((other.job, other.step)).tool, to_ticks(other.end)) == (
                wait.name,
                wait.until,
            )
        case Reason.SETUP:
            assert f"no room for the setup before {own}" in causes
        case Reason.COMPONENT:
            assert f"begins before {wait.name} is complete" in own_causes
        case Reason.PRESENT:
            assert wait.until == line.begin
        case Reason.NOTHING | Reason.RELEASE:
            assert wait.until == line.release(line.jobs[bar.job])
        case _:
            is_wait = wait.reason is Reason.WAIT
            lag = to_ticks(line.operation((other.job, other.step)).wait) if is_wait else 0
            assert (other.job, to_ticks(other.end) + lag, lag > 0) == (bar.job, wait.until, is_wait)
            assert wait.reason is not Reason.OUTSIDE_WORK or line.machines[other.machine].unlimited


def assert_it_stood_still(line, bar, wait):
    since, machine = wait.first.until, line.hours[bar.machine]
    if wait.reason in (Reason.SHIFT, Reason.DOWNTIME):
        assert machine.worked(since) == machine.worked(wait.until)
        assert wait.reason is Reason.SHIFT or machine.downtime
    else:
        together = line.shop.hours(bar.machine, wait.name)
        assert wait.name == bar.worker
        assert machine.worked(since) < machine.worked(wait.until)
        assert together.worked(since) == together.worked(wait.until)


def test_each_stated_reason_is_what_held_the_operation_up():
    seen = Counter()
    for solved in map(solved_plant, range(30)):
        shop, plan = solved.instance, solved.schedule
        line, explanation = Timeline(shop, plan), Explanation(shop, plan)
        for bar in plan.operations:
            wait = explanation.wait(bar)
            seen[wait.reason] += 1
            assert wait.until == to_ticks(bar.start)
            assert wait.name in explanation.why(bar.job, bar.step)
            if wait.reason in STOPS:
                assert_it_stood_still(line, bar, wait)
                wait = wait.first
            if wait.reason not in (Reason.HAPPENED, Reason.HELD):
                assert_it_held(line, bar, wait)
            elif wait.reason is Reason.HELD:
                # The solver hands out a tool's copies one by one, so another copy may have been free.
                assert line.operation((bar.job, bar.step)).tool == "T2"
        path = explanation.critical_path()
        assert not path or line.completion(line.jobs[path[-1].job]) == to_ticks(plan.makespan)
        assert explanation.bottleneck()
    assert set(Reason) - set(seen) <= {Reason.AGV, Reason.PIN, Reason.HELD, Reason.REPAIR, *OF_PROCESSES}


def test_the_waits_of_a_late_order_add_up_to_the_time_that_it_stood_still():
    late_orders = 0
    for solved in map(solved_plant, range(30)):
        explanation = Explanation(solved.instance, solved.schedule)
        line = Timeline(solved.instance, solved.schedule)
        for job in solved.instance.jobs:
            if late := explanation.lateness(job.name):
                late_orders += 1
                assert late.soonest_ever <= late.soonest_now <= late.finish
                assert explanation.why_late(job.name).startswith(f"{job.name} is ")
                busy = sum(max(0, min(end, late.due) - begin) for begin, end in busy_spans(line, job))
                assert (
                    sum(delay.ticks for delay in late.delays) == max(0, late.due - line.release(job)) - busy
                )
    assert late_orders > 15


def busy_spans(line, job):
    for trip in line.schedule.trips:
        if trip.job == job.name:
            yield to_ticks(trip.start), to_ticks(trip.end)
    for step, operation in enumerate(job.operations, 1):
        bar = line.bars[job.name, step]
        released, end = line.tended_until(bar), to_ticks(bar.end)
        yield from line.shop.hours(bar.machine, bar.worker).working_spans(to_ticks(bar.start), released)
        yield from line.hours[bar.machine].working_spans(released, end)
        yield end, end + to_ticks(operation.wait)


def explained(shop, *bars):
    operations = [ScheduledOperation(*bar[:5], worker=bar[5] if bar[5:] else None) for bar in bars]
    plan = Schedule(max(bar.end for bar in operations), operations)
    assert validate(shop) == check(shop, plan) == []
    return Explanation(shop, plan)


def test_the_path_and_the_bottleneck_go_through_a_setter():
    machines = [Machine(name, tending="fixed") for name in "ABC"]
    jobs = [Job(f"J{name}", [Operation({name: 2}, fixed=6)]) for name in "ABC"]
    shop = Instance(machines, jobs, workers=[Worker("Ann", ["A", "B", "C"])])
    plan = explained(
        shop, *((f"J{name}", 1, name, 6 * at, 6 * at + 8, "Ann") for at, name in enumerate("ABC"))
    )
    assert plan.why("JB", 1) == "JB, step 1 waited for the setter: Ann was busy with JA, step 1."
    assert [bar.job for bar in plan.critical_path()] == ["JA", "JB", "JC"]
    assert (
        plan.bottleneck()
        == "The bottleneck is the worker Ann: 90% of the chain of work that decides the plan's end."
    )


def test_they_go_through_a_tool_and_a_component():
    jobs = [
        Job("X", [Operation({"A": 4}, tool="Jig")]),
        Job("WO-1006", [Operation({"B": 4}, tool="Jig", wait=1)]),
        Job("Pump", [Operation({"A": 1}, number="10")], after=["WO-1006"]),
    ]
    shop = Instance([Machine("A"), Machine("B")], jobs, tools=[Tool("Jig")])
    plan = explained(shop, ("X", 1, "A", 0, 4), ("WO-1006", 1, "B", 4, 8), ("Pump", 1, "A", 9, 10))
    assert plan.why("Pump", 1) == "Pump, operation 10 waited for component WO-1006."
    assert plan.why("WO-1006", 1).endswith("waited for the tool Jig, which was in use for X, step 1.")
    assert (
        plan.bottleneck()
        == "The bottleneck is the tool Jig: 80% of the chain of work that decides the plan's end."
    )


def test_outside_work_has_no_queue_and_a_worker_has_shifts():
    jobs = [Job("X", [Operation({"Out": 3})]), Job("Y", [Operation({"Out": 5}), Operation({"A": 1})])]
    workers = [Worker("Ann", ["A"], shifts=[Shift(DAYS, "08:00", "16:00")])]
    machines = [Machine("A"), Machine("Out", unlimited=True)]
    shop = Instance(machines, jobs, workers=workers, time_unit="h", start=datetime(2027, 1, 11))
    plan = explained(shop, ("X", 1, "Out", 0, 3), ("Y", 1, "Out", 0, 5), ("Y", 2, "A", 8, 9, "Ann"))
    assert plan.why("Y", 1) == "Y, step 1 did not have to wait."
    assert plan.why("Y", 2) == (
        "Y, step 2 waited for the outside work at Out. Then it waited for the next shift of Ann."
    )
    assert (
        plan.bottleneck()
        == "The bottleneck is outside work at Out: 83% of the chain of work that decides the plan's end."
    )


def test_validation_and_the_check_name_a_step_by_its_number():
    steps = [Operation({"A": 1}, number="10"), Operation({"B": 1}, number="20"), Operation({"B": 1})]
    shop = Instance([Machine("A")], [Job("J", steps)])
    assert [problem.place for problem in validate(shop)] == ['Job "J", operation 20', 'Job "J", step 3']
    missing = check(shop, Schedule(0, []))
    assert [problem.place for problem in missing] == ["J, operation 10", "J, operation 20", "J, step 3"]


@pytest.mark.parametrize(("unit", "text"), [("s", "2027-01-11 00:01:30"), ("min", "2027-01-11 01:30")])
def test_a_shop_kept_in_seconds_keeps_them(unit, text):
    shop = Instance([], [], time_unit=unit, start=datetime(2027, 1, 11))
    assert Timeline(shop, Schedule(0, [])).when(90_000) == text
