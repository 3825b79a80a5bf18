"""Feasible plans, small enough to work out on paper."""

from datetime import datetime

from core.model.instance import DAYS, Instance, Job, Machine, Operation, Part, Shift, Transport
from core.model.project import Plan
from core.model.schedule import Schedule, Trip
from core.model.schedule import ScheduledOperation as At


def plain_plan():
    """Lathe: Shaft 1, Gear 1, Hub 1. Mill: Shaft 2, Gear 2. Drill: idle, but it can do Gear 1."""
    jobs = [
        Job("Shaft", [Operation({"Lathe": 10}), Operation({"Mill": 10})]),
        Job("Gear", [Operation({"Lathe": 20, "Drill": 15}), Operation({"Mill": 20})], due=45),
        Job("Hub", [Operation({"Lathe": 10})]),
    ]
    operations = [
        At("Shaft", 1, "Lathe", 0, 10),
        At("Shaft", 2, "Mill", 10, 20),
        At("Gear", 1, "Lathe", 10, 30),
        At("Gear", 2, "Mill", 30, 50),
        At("Hub", 1, "Lathe", 30, 40),
    ]
    machines = [Machine(name) for name in ("Lathe", "Mill", "Drill")]
    return Plan(Instance(machines, jobs, name="Plain"), Schedule(50, operations))


def rich_plan():
    """From Monday 06:00: an AGV, a setup, a night's pause, downtime, a step of no length, a late job."""
    machines = [
        Machine("车床", shifts=[Shift(DAYS[:5], "06:00", "14:00")], setups={"steel": {"alloy": 60}}),
        Machine("Wash <b>", downtime=[(600, 720)]),
    ]
    jobs = [
        Job("法兰盘", [Operation({"车床": 200}, name="Turn"), Operation({"Wash <b>": 0})], family="steel"),
        Job("Cover & <i>", [Operation({"车床": 400})], family="alloy", due=1500),
    ]
    times = [[0, 40, 40], [40, 0, 40], [40, 40, 0]]
    transport = Transport(["LU", "车床", "Wash <b>"], times, station="LU", vehicles=1)
    operations = [
        At("法兰盘", 1, "车床", 40, 240),
        At("法兰盘", 2, "Wash <b>", 280, 280),
        At("Cover & <i>", 1, "车床", 300, 1660),
    ]
    trips = [
        Trip("法兰盘", 1, 1, "LU", "车床", 0, 40),
        Trip(None, None, 1, "车床", "LU", 40, 80),
        Trip("Cover & <i>", 1, 1, "LU", "车床", 80, 120),
        Trip("法兰盘", 2, 1, "车床", "Wash <b>", 240, 280),
    ]
    instance = Instance(machines, jobs, name="第二周", start=datetime(2027, 1, 11, 6), transport=transport)
    return Plan(instance, Schedule(1660, operations, trips))


def station_plan(count, name="J"):
    """Unlimited AGVs take every job from the station at once, each in a lane of its own, to one machine."""
    jobs = [Job(f"{name}{n}", [Operation({"M": 5})]) for n in range(count)]
    operations = [At(job.name, 1, "M", 2 + 5 * n, 7 + 5 * n) for n, job in enumerate(jobs)]
    trips = [Trip(job.name, 1, n + 1, "LU", "M", 0, 2) for n, job in enumerate(jobs)]
    transport = Transport(["LU", "M"], [[0, 2], [2, 0]], station="LU")
    return Plan(
        Instance([Machine("M")], jobs, transport=transport), Schedule(2 + 5 * count, operations, trips)
    )


def numbered_plan():
    """From Monday 08:00, in hours, with eight a day. WO-1 is just in time, and WO-2 is late behind it."""
    week = [Shift(DAYS[:5], "08:00", "16:00")]
    turn = Operation({"Lathe": 1}, name="Turn", number="10", fixed=1)
    slot = Operation({"Mill": 0}, name="Slot", number="20", fixed=2)

    def order(name, quantity, due):
        return Job(name, [turn, slot], quantity=quantity, due=due, part="Shaft", customer="Acme")

    machines = [Machine(name, shifts=week) for name in ("Lathe", "Mill")]
    jobs = [order("WO-1", 4, 7), order("WO-2", 3, 8)]
    operations = [
        At("WO-1", 1, "Lathe", 0, 5),
        At("WO-1", 2, "Mill", 5, 7),
        At("WO-2", 1, "Lathe", 5, 25),
        At("WO-2", 2, "Mill", 25, 27),
    ]
    instance = Instance(
        machines, jobs, time_unit="h", start=datetime(2027, 1, 11, 8), parts=[Part("Shaft", [turn, slot])]
    )
    return Plan(instance, Schedule(27, operations))
