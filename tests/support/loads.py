"""A plan with an oven, small enough to work out on paper."""

from core import Instance, Job, Machine, Operation, Schedule
from core import ScheduledOperation as At
from core.model.project import Plan


def oven_plan():
    """There is room for three. A and B bake together, then C. C is first sawn, and D is of another family."""
    bake = Operation({"Oven": 0}, fixed=10)
    jobs = [
        Job("A", [bake], family="steel"),
        Job("B", [bake], family="steel"),
        Job("C", [Operation({"Saw": 4}), bake], family="steel"),
        Job("D", [bake], family="brass"),
    ]
    bars = [At("A", 1, "Oven", 0, 10), At("B", 1, "Oven", 0, 10), At("C", 1, "Saw", 0, 4)]
    bars += [At("C", 2, "Oven", 10, 20), At("D", 1, "Oven", 20, 30)]
    return Plan(Instance([Machine("Saw"), Machine("Oven", capacity=3)], jobs), Schedule(30, bars))
