"""A feasible plan with every rule of a plant, small enough to work out on paper."""

from datetime import datetime

from core.model.instance import DAYS, Instance, Job, Machine, Operation, Shift, Tool, Worker
from core.model.project import Plan
from core.model.schedule import Schedule
from core.model.schedule import ScheduledOperation as At


def plant_plan():
    """From Monday 06:00. Machines work until 14:00, and the setter until 10:00.

    Two lots of the order "Shaft" are turned, cool for 30 minutes and are hardened outside, side by side.
    "Pump" waits for both. Its setup begins 30 minutes before the setter leaves, and goes on the next day.
    """
    day, morning = [Shift(DAYS[:5], "06:00", "14:00")], [Shift(DAYS[:5], "06:00", "10:00")]
    machines = [
        Machine("Lathe 1", shifts=day, centre="Turning", tending="fixed"),
        Machine("Hardening", unlimited=True),
        Machine("Lathe 2", shifts=day, centre="Turning", tending="fixed"),
    ]
    routing = [
        Operation({"Turning": 4}, name="Turn", number="10", fixed=20, wait=30, tool="Chuck"),
        Operation({"Hardening": 0}, number="20", fixed=100),
    ]
    jobs = [
        Job("Shaft/1", routing, quantity=10, due=200, lot_of="Shaft", part="S-1", customer="Acme"),
        Job("Shaft/2", routing, quantity=10, due=200, lot_of="Shaft", part="S-1", customer="Acme"),
        Job("Pump", [Operation({"Turning": 60}, fixed=60)], due=3000, after=["Shaft/1", "Shaft/2"]),
    ]
    operations = [
        At("Shaft/1", 1, "Lathe 1", 0, 60, worker="Setter"),
        At("Shaft/1", 2, "Hardening", 90, 190),
        At("Shaft/2", 1, "Lathe 2", 20, 80, worker="Setter"),
        At("Shaft/2", 2, "Hardening", 110, 210),
        At("Pump", 1, "Lathe 1", 210, 1530, worker="Setter"),
    ]
    instance = Instance(
        machines,
        jobs,
        start=datetime(2027, 1, 11, 6),
        workers=[Worker("Setter", ["Turning"], shifts=morning)],
        tools=[Tool("Chuck", count=2)],
    )
    return Plan(instance, Schedule(1530, operations))
