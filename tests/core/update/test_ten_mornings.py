"""A simulated floor works early and late, orders come and go, and each morning's export updates the plan."""

import random
from dataclasses import dataclass, replace

import pytest

import core
from core import Instance, Machine, Transport
from core.formats.files import load_project, save_project
from core.model.instance import Tool, Worker
from core.model.project import Project
from core.planning import lots, pins
from core.planning.edits import adopt
from tests.support.mornings import imported, solved, updated

DAY = 300
HEADER = "Work Order,Op No,Work Center,Order Qty,Setup Min,Run Min/Pc,Move Min,Tool,Qty Completed,Op Status"
PLACES = ["Saw", "Lathe 1", "Lathe 2", "Mill", "Oven"]


@dataclass
class Step:
    number: int
    where: str
    setup: int
    time: int
    move: int
    tool: str
    done: int = 0
    is_started: bool = False


class Floor:
    """What is true, which the product learns only from the export."""

    def __init__(self, rng):
        self.rng, self.orders, self.quantities, self.count = rng, {}, {}, 0
        self.lists_finished = rng.random() < 0.5
        for _ in range(6):
            self.add_order()

    def add_order(self):
        rng, name = self.rng, f"WO-{self.count}"
        self.count += 1
        self.quantities[name] = rng.randint(4, 30)
        self.orders[name] = [
            Step(
                10 * (at + 1),
                rng.choice(("Saw", "Turn", "Turn", "Mill", "Oven")),
                rng.choice((0, 20)),
                rng.randint(2, 9),
                rng.choice((0, 15)),
                rng.choice(("", "", "Jig")),
            )
            for at in range(rng.randint(2, 4))
        ]

    def work(self, plan, until):
        """Each order gets as far as it would by the plan at another time, up to half a day off."""
        for name, steps in self.orders.items():
            reached, shares = until + self.rng.choice((0, 1, -1)) * self.rng.randrange(DAY // 2), {}
            jobs = {job.name: job for job in plan.instance.jobs if (job.lot_of or job.name) == name}
            for bar in (bar for bar in plan.schedule.operations if bar.job in jobs and bar.start < reached):
                job, part = jobs[bar.job], min(1, (reached - bar.start) / max(1e-9, bar.end - bar.start))
                number = int(job.operations[bar.step - 1].number)
                shares[number] = shares.get(number, 0) + int(job.quantity * part)
            most = self.quantities[name]
            for step in steps:
                step.is_started |= step.number in shares and most > 0
                step.done = most = min(most, max(step.done, shares.get(step.number, 0)))

    def take_news(self):
        rng = self.rng
        for _ in range(rng.randint(1, 2)):
            self.add_order()
        name = rng.choice(list(self.orders))
        if rng.random() < 0.3:
            del self.orders[name]
        elif not self.orders[name][0].is_started:
            self.quantities[name] = rng.randint(4, 30)

    def export(self):
        rows = [HEADER]
        for name, steps in self.orders.items():
            for step in steps:
                is_finished = step.done == self.quantities[name]
                status = "Complete" if is_finished else "Started" if step.is_started else "Open"
                cells = name, step.number, step.where, self.quantities[name], step.setup, step.time, step.move
                if self.lists_finished or not is_finished:
                    rows.append(",".join(map(str, (*cells, step.tool, step.done, status))))
        return "\n".join(rows)

    def pieces_left(self):
        left = {
            (name, s.number): self.quantities[name] - s.done for name, own in self.orders.items() for s in own
        }
        return {key: pieces for key, pieces in left.items() if pieces}


def plant(rng):
    machines = [
        Machine(name, centre="Turn" if "Lathe" in name else None, unlimited=name == "Oven") for name in PLACES
    ]
    machines[1] = replace(machines[1], tending="fixed")
    workers = [Worker("Ann", ["Turn", "Mill"]), Worker("Bo", ["Turn"])] * (rng.random() < 0.5)
    times = [[rng.randint(1, 6) for _ in PLACES] for _ in PLACES]
    transport = Transport(PLACES, times, vehicles=rng.choice((None, 1))) if rng.random() < 0.5 else None
    return Instance(machines, [], workers=workers, tools=[Tool("Jig")], transport=transport)


def pieces_planned(project):
    jobs, planned = {job.name: job for job in project.instance.jobs}, {}
    for bar in project.plan.schedule.operations:
        job, step = jobs[bar.job], jobs[bar.job].operations[bar.step - 1]
        if not job.cancelled and not (step.actual and step.actual.end is not None):
            key, pieces = (job.lot_of or job.name, int(step.number)), job.quantity - step.pieces_done
            planned[key] = planned.get(key, 0) + pieces
            assert bar.end - max(bar.start, project.instance.now) >= pieces * min(step.times.values()) - 1e-6
    return planned


def past(project, assumed=False):
    """Where and when all that is finished ran, and where and since when all that is running does."""
    return {
        (job.name, step.number, step.actual.machine, step.actual.start, *ending)
        for job in project.instance.jobs
        for step in job.operations
        if step.actual and (assumed or not step.actual.assumed)
        for ending in ([], *([[step.actual.end]] if step.actual.end is not None else []))
    }


def meddle(project, rng):
    """The planner pins a step, or splits an order."""
    instance, schedule = project.instance, project.plan.schedule
    whole = [job for job in instance.jobs if not (job.cancelled or job.lot_of or job.operations[0].actual)]
    if whole and rng.random() < 0.4:
        job = rng.choice(whole)
        split = lots.split_into_lots(instance, job.name, lots.even_quantities(job.quantity, 2))
        return solved(replace(project, instance=split))
    if coming := [bar for bar in schedule.operations if bar.start > (instance.now or 0)]:
        bar = rng.choice(coming)
        return adopt(project, pins.pin(instance, schedule, bar.job, bar.step, rng.random() < 0.5))
    return project


@pytest.mark.parametrize("seed", range(3))
def test_ten_mornings(seed, tmp_path):
    rng = random.Random(seed)
    floor = Floor(rng)
    project = solved(imported(tmp_path, floor.export(), Project(plant(rng))))
    for now in range(DAY, 11 * DAY, DAY):
        project = meddle(project, rng)
        floor.work(project.plan, now)
        floor.take_news()
        before, project = project, solved(updated(tmp_path, project, floor.export(), now).project)
        assert core.check(project.instance, project.plan.schedule) == []
        assert pieces_planned(project) == floor.pieces_left()
        assert past(before) <= past(project, assumed=True)
        assert updated(tmp_path, project, floor.export(), now).project.instance == project.instance
    save_project(project, tmp_path / "shop.json")
    assert load_project(tmp_path / "shop.json")[0] == project
