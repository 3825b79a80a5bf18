from datetime import datetime

from core import Instance, Job, Machine, Operation, Schedule, ScheduledOperation, Transport, Trip, check
from core.analysis.explain import Explanation
from core.model.instance import DAYS, Shift
from core.planning.pins import freeze


def explained(shop, schedule):
    assert check(shop, schedule) == []
    return Explanation(shop, schedule)


def test_a_pause_is_a_wait():
    machines = [Machine("A", downtime=[(1, 9)]), Machine("B")]
    shop = Instance(machines, [Job("J", [Operation({"A": 2, "B": 3})], due=5)])
    text = explained(shop, Schedule(10, [ScheduledOperation("J", 1, "A", 0, 10)])).why_late("J")
    assert text == (
        "J is 5 min late. It is held up because A is down from 1 to 9. "
        "Before its due date it loses 4 min while A is down."
    )


def test_so_is_the_time_before_the_trip_home():
    transport = Transport(["S", "A"], [[0, 1], [1, 0]], station="S", return_to_station=True, vehicles=1)
    shop = Instance([Machine("A")], [Job("J", [Operation({"A": 2})], due=5)], transport=transport)
    trips = [Trip("J", 1, 1, "S", "A", 0, 1), Trip("J", 2, 1, "A", "S", 7, 8)]
    text = explained(shop, Schedule(8, [ScheduledOperation("J", 1, "A", 1, 3)], trips)).why_late("J")
    assert text.endswith("it loses 2 min for an AGV.")


def test_an_order_that_never_had_the_time_is_told_so():
    jobs = [Job("Part", [Operation({"A": 4})]), Job("J", [Operation({"A": 2})], due=5, after=["Part"])]
    plan = Schedule(9, [ScheduledOperation("Part", 1, "A", 3, 7), ScheduledOperation("J", 1, "A", 7, 9)])
    assert explained(Instance([Machine("A")], jobs), plan).why_late("J") == (
        "J is 4 min late. It could never have been on time. "
        "Even with no other order in the way, it would end at 6."
    )


def test_a_weekend_after_the_due_date_is_not_blamed():
    """From Thursday 08:00. J is due on Friday at noon, and queues until 15:00."""
    machine = Machine("A", shifts=[Shift(DAYS[:5], "08:00", "16:00")])
    jobs = [Job("Big", [Operation({"A": 15})]), Job("J", [Operation({"A": 2})], due=28)]
    shop = Instance([machine], jobs, time_unit="h", start=datetime(2027, 1, 14, 8))
    plan = Schedule(97, [ScheduledOperation("Big", 1, "A", 0, 31), ScheduledOperation("J", 1, "A", 31, 97)])
    assert explained(shop, plan).why_late("J") == (
        "J is 2 d 21 h late. Before its due date it loses 1 d 4 h in the queue at A."
    )


def test_a_queue_before_a_stop_is_named_and_a_frozen_operation_is_pinned():
    shop = Instance([Machine("A", downtime=[(9, 10)])], [Job(name, [Operation({"A": 9})]) for name in "XY"])
    plan = Schedule(19, [ScheduledOperation("X", 1, "A", 0, 9), ScheduledOperation("Y", 1, "A", 10, 19)])
    assert "X, step 1 to leave A, and then for the downtime" in explained(shop, plan).why("Y", 1)
    assert explained(freeze(shop, plan, 12), plan).why("Y", 1) == "Y, step 1 is pinned to its start."
