from datetime import datetime

from core import Instance, Job, Machine, Operation, Shift
from core.analysis.bound import lower_bound
from core.problem.derive import derive

MONDAY = datetime(2027, 1, 11)


def test_it_is_not_rounded_up_to_a_step_that_the_week_does_not_have():
    # Every time is a multiple of 10 h, but the second week begins at 168 h.
    machine = Machine("A", shifts=[Shift(("mon",), "00:00", "10:00")])
    shop = Instance([machine], [Job("J", [Operation({"A": 20})])], time_unit="h", start=MONDAY)
    assert lower_bound(derive(shop)).makespan == 178


def test_it_is_rounded_up_to_the_step_that_all_times_share():
    jobs = [Job(name, [Operation({"A": 1100, "B": 1100})]) for name in "XYZ"]
    assert lower_bound(derive(Instance([Machine("A"), Machine("B")], jobs))).makespan == 2200
