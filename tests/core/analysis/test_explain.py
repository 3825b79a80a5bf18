from core import Instance, Job, Machine, Operation, Schedule, ScheduledOperation, Transport, Trip, check
from core.analysis.explain import Explanation
from core.planning.pins import freeze


def explained(shop, schedule):
    assert check(shop, schedule) == []
    return Explanation(shop, schedule)


def test_a_pause_is_a_wait():
    shop = Instance([Machine("A", downtime=[(1, 9)])], [Job("J", [Operation({"A": 2})], due=5)])
    text = explained(shop, Schedule(10, [ScheduledOperation("J", 1, "A", 0, 10)])).why_late("J")
    assert text == "J is 5 min late. Its longest wait is 8 min. J, step 1 paused while A was not working."


def test_so_is_the_time_before_the_trip_home():
    transport = Transport(["S", "A"], [[0, 1], [1, 0]], station="S", return_to_station=True, vehicles=1)
    shop = Instance([Machine("A")], [Job("J", [Operation({"A": 2})], due=5)], transport=transport)
    trips = [Trip("J", 1, 1, "S", "A", 0, 1), Trip("J", 2, 1, "A", "S", 7, 8)]
    text = explained(shop, Schedule(8, [ScheduledOperation("J", 1, "A", 1, 3)], trips)).why_late("J")
    assert text.endswith("Its longest wait is 4 min. It waited to be carried back to the station.")


def test_a_queue_before_a_stop_is_named_and_a_frozen_operation_is_pinned():
    shop = Instance([Machine("A", downtime=[(9, 10)])], [Job(name, [Operation({"A": 9})]) for name in "XY"])
    plan = Schedule(19, [ScheduledOperation("X", 1, "A", 0, 9), ScheduledOperation("Y", 1, "A", 10, 19)])
    assert "X, step 1 to leave A, and then for the downtime" in explained(shop, plan).why("Y", 1)
    assert explained(freeze(shop, plan, 12), plan).why("Y", 1) == "Y, step 1 is pinned to its start."
