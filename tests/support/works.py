"""Small plans, worked out by hand, with an oven, overlap, a material date, a hold, a shuttle and moulds."""

from datetime import datetime

from core.analysis.feasibility import check
from core.model.instance import DAYS, Instance, Job, Machine, Operation, Shift, Tool, Transport, Worker
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation, Trip


def works_plan():
    """Minutes from Monday 06:00. The oven's shift ends at 120, and it runs on until 160."""
    oven = Machine("Oven", capacity=10, unattended=True, shifts=(Shift(DAYS, "06:00", "08:00"),))
    jobs = (
        Job("A", (Operation({"Oven": 0}, fixed=60, size=3),), family="Hot", due=100),
        Job("B", (Operation({"Oven": 0}, fixed=120, size=4, release=40),), family="Hot", due=100),
        Job("C", (Operation({"Saw": 2}, send_ahead=5), Operation({"Mill": 1})), quantity=20),
        Job("D", (Operation({"Mill": 1}, quantity=2.5), Operation({"Saw": 1}, on_hold=True)), quantity=3),
    )
    machines = (oven, Machine("Saw"), Machine("Mill"))
    shop = Instance(machines, jobs, start=datetime(2027, 1, 11, 6))
    bars = [("A", 1, "Oven", 40, 160), ("B", 1, "Oven", 40, 160), ("C", 1, "Saw", 0, 40)]
    bars += [("C", 2, "Mill", 25, 45), ("D", 1, "Mill", 0, 2.5)]
    return _checked(shop, Schedule(160, [ScheduledOperation(*bar) for bar in bars]))


def shuttle_plan():
    """Three loads: 3 + 1 there, and 2 back."""
    transport = Transport(("In", "Saw"), ((0, 3), (2, 0)), station="In", vehicles=1, handling=1)
    job = Job("A", (Operation({"Saw": 1}),), quantity=25, per_trip=10)
    trip = Trip(job="A", step=1, vehicle=1, origin="In", destination="Saw", start=0, end=16)
    schedule = Schedule(41, [ScheduledOperation("A", 1, "Saw", 16, 41)], trips=[trip])
    return _checked(Instance((Machine("Saw"),), (job,), transport=transport), schedule)


def moulding_plan():
    """Mould A is changed for B, which is in repair until 100, and then stays in."""
    press = Machine("Press", tending="fixed", mounted="A")
    tools = (Tool("A", change=20), Tool("B", change=30, downtime=((0, 100),)))
    jobs = [
        Job(name, (Operation({"Press": 1}, tool=tool),), quantity=40, due=150)
        for name, tool in (("J1", "A"), ("J2", "B"), ("J3", "B"))
    ]
    workers = (Worker("Setter", ("Press",)),)
    shop = Instance((press,), jobs, start=datetime(2027, 1, 11, 6), tools=tools, workers=workers)
    bars = [
        ScheduledOperation("J1", 1, "Press", 0, 40, tool_kept=True),
        ScheduledOperation("J2", 1, "Press", 100, 170, worker="Setter"),
        ScheduledOperation("J3", 1, "Press", 170, 210, tool_kept=True),
    ]
    return _checked(shop, Schedule(210, bars))


def _checked(shop, schedule):
    assert check(shop, schedule) == []
    return Plan(shop, schedule)
