"""The check refuses a plan that breaks a rule of format version 3. Each plan is worked out by hand."""

from dataclasses import replace
from pathlib import Path

import pytest

import core
from core import Instance, Job, Machine, Operation, Schedule, ScheduledOperation, Tool, Transport, Trip
from core.model.instance import Actual

CASES = Path(__file__).parents[2] / "cases-3"


def faults(shop, *bars, trips=()):
    """Each bar is a job, a step, a machine, a start and an end, and perhaps "kept"."""
    operations = [ScheduledOperation(*bar[:5], tool_kept="kept" in bar) for bar in bars]
    schedule = Schedule(max(bar.end for bar in operations), operations, trips)
    return " | ".join(map(str, core.check(shop, schedule)))


def oven(*steps, **more):
    jobs = [Job(f"J{at}", [step]) for at, step in enumerate(steps, 1)]
    return Instance([Machine("A", capacity=2)], jobs, **more)


def test_a_load_is_of_one_family_fits_and_lasts_as_long_as_its_longest():
    short, long = Operation({"A": 1}), Operation({"A": 3})
    together = ("J1", 1, "A", 0, 3), ("J2", 1, "A", 0, 3)
    assert faults(oven(short, long), *together) == ""
    assert "works for 1, but needs 3" in faults(oven(short, long), ("J1", 1, "A", 0, 1), together[1])
    assert "overlap" in faults(oven(short, long), ("J1", 1, "A", 1, 2), together[1])
    assert "mixes families" in faults(oven(replace(short, family="x"), long), *together)
    assert "a size of 2.5, but there is room for 2" in faults(oven(replace(short, size=1.5), long), *together)
    begun = oven(replace(long, actual=Actual("A", 0)), long, now=0)
    assert "J2, step 1 joins a load that has begun" in faults(begun, *together)


def test_the_running_operations_of_a_load_end_together():
    steps = [Operation({"A": length}, actual=Actual("A", 0)) for length in (2, 5)]
    plan = core.solve(oven(*steps, Operation({"A": 1}), now=1), core.Settings(generations=1)).schedule
    assert [(bar.start, bar.end) for bar in plan.operations] == [(0, 5), (0, 5), (5, 6)]


def line(first, second, **more):
    steps = [replace(first, send_ahead=2), second]
    return Instance([Machine("A"), Machine("B")], [Job("J", steps, quantity=8)], **more)


def test_a_step_waits_for_its_first_pieces_and_ends_after_its_last():
    slower = line(Operation({"A": 1}), Operation({"B": 2}))
    assert faults(slower, ("J", 1, "A", 0, 8), ("J", 2, "B", 2, 18)) == ""
    assert "before its first pieces" in faults(slower, ("J", 1, "A", 0, 8), ("J", 2, "B", 1, 17))
    faster = line(Operation({"A": 2}), Operation({"B": 1}))
    assert faults(faster, ("J", 1, "A", 0, 16), ("J", 2, "B", 10, 18)) == ""
    assert "ends too soon" in faults(faster, ("J", 1, "A", 0, 16), ("J", 2, "B", 9, 17))


def test_work_goes_on_from_a_running_step_that_sends_pieces_ahead():
    sender = Operation({"A": 1}, actual=Actual("A", 0))
    plan = core.solve(line(sender, Operation({"B": 2}), now=1), core.Settings(generations=1)).schedule
    assert (plan.operations[1].start, plan.makespan) == (2, 18)
    # Only one piece is done at 4, so the last ones come at 11, and the quick second step needs 1 more.
    both = line(replace(sender, pieces_done=1), Operation({"B": 0.5}, actual=Actual("B", 3)), now=4)
    assert core.solve(both, core.Settings(generations=1)).value == 12


def test_a_step_keeps_to_its_release_and_its_hold():
    def shop(**step):
        return Instance([Machine("A")], [Job("J", [Operation({"A": 1}, **step)])])

    assert "starts before its release, 5" in faults(shop(release=5), ("J", 1, "A", 4, 5))
    assert "is planned, but is on hold" in faults(shop(on_hold=True), ("J", 1, "A", 0, 1))
    with pytest.raises(core.InputError, match="is pinned to 4, but cannot start before 5"):
        core.solve(shop(release=5, pin=core.Pin("A", 4)))


def test_one_agv_shuttles_every_load():
    transport = Transport(["A", "B"], [[0, 2], [3, 0]], vehicles=1)
    job = Job("J", [Operation({"A": 0}), Operation({"B": 0})], quantity=5, per_trip=2)
    shop = Instance([Machine("A"), Machine("B")], [job], transport=transport)
    bars = ("J", 1, "A", 0, 0), ("J", 2, "B", 12, 12)
    assert faults(shop, *bars, trips=[Trip("J", 2, 1, "A", "B", 0, 12)]) == ""
    assert "must take 12" in faults(shop, *bars, trips=[Trip("J", 2, 1, "A", "B", 0, 2)])


def test_a_tool_is_kept_only_where_it_stayed():
    shop = core.load(CASES / "tool-kept.json")
    first, last = ("J1", 1, "A", 0, 3), ("J3", 1, "A", 4, 5, "kept")
    assert "J3, step 1: keeps a tool that was not mounted" in faults(shop, first, ("J2", 1, "A", 3, 4), last)
    bars = ("J1", 1, "A", 0, 2), ("J1", 2, "B", 2, 4), ("J1", 3, "A", 4, 5, "kept")
    assert "T: none is free" in faults(core.load(CASES / "tool-taken-away.json"), *bars)
    assert faults(core.load(CASES / "tool-second-copy.json"), *bars) == ""
    repaired = core.load(CASES / "tool-in-repair.json")
    assert "while one is away" in faults(repaired, ("J1", 1, "A", 0, 2), ("J2", 1, "A", 4, 5, "kept"))
    assert "while one is away" in faults(repaired, ("J1", 1, "A", 1, 3), ("J2", 1, "A", 4, 6))


@pytest.mark.parametrize(
    ("machine", "past", "downtime", "end"),
    [
        (Machine("A", mounted="T"), [], [], 11),
        (Machine("A"), [Actual("A", 0, 4)], [], 11),
        (Machine("A"), [Actual("A", 0, 4)], [(5, 6)], 14),
        (Machine("A"), [Actual("A", 0, 4), Actual("B", 4, 8)], [], 14),
    ],
)
def test_the_plan_goes_on_with_the_tool_that_is_mounted(machine, past, downtime, end):
    steps = [Operation({actual.machine: 1}, tool="T", actual=actual) for actual in past]
    job = Job("J", [*steps, Operation({"A": 1}, tool="T")])
    shop = Instance([machine, Machine("B")], [job], now=10, tools=[Tool("T", change=3, downtime=downtime)])
    assert core.solve(shop, core.Settings(generations=1)).value == end


def test_no_tool_is_changed_for_nothing():
    """The long job on B sets the makespan, so only the last pass has a reason to keep the tools."""
    jobs = [Job(f"J{at}", [Operation({"A": 1}, tool="TU"[at % 2], release=at)]) for at in range(8)]
    tools = [Tool(name, change=1) for name in "TU"]
    shop = Instance([Machine("A"), Machine("B")], [*jobs, Job("Long", [Operation({"B": 99})])], tools=tools)
    plan = core.solve(shop, core.Settings(generations=2)).schedule
    assert sum(bar.tool_kept for bar in plan.operations) == 6
