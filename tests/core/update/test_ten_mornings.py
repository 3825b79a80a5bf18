"""Ten mornings on a floor that works early and late, while the ERP and the planner both change the orders."""

import os
import random
from collections import Counter
from dataclasses import replace

import pytest

import core
from core import Instance, Machine, Transport
from core.formats.files import load_project, save_project
from core.model.instance import Pin, Tool, Worker
from core.model.project import Project
from core.planning import pins
from core.planning.changes import lots
from core.planning.changes.new_orders import add_order
from core.planning.edits import map_operations
from core.project.plans import with_data
from core.project.present import loosen_pins
from core.update.orders import has_ended, is_reported_done
from core.update.questions import KEEP, NONE, REMOVE, Ask
from tests.support.erp import DAY, Floor, Order
from tests.support.mornings import imported, solved, updated

PLACES = ["Saw", "Lathe 1", "Lathe 2", "Mill", "Oven"]


def plant(rng):
    machines = [
        Machine(name, centre="Turn" if "Lathe" in name else None, unlimited=name == "Oven") for name in PLACES
    ]
    machines[1] = replace(machines[1], tending="fixed")
    workers = [Worker("Ann", ["Turn", "Mill"]), Worker("Bo", ["Turn"])] if rng.random() < 0.5 else []
    times = [[rng.randint(1, 6) for _ in PLACES] for _ in PLACES]
    transport = Transport(PLACES, times, vehicles=rng.choice((None, 1))) if rng.random() < 0.5 else None
    return Instance(machines, [], workers=workers, tools=[Tool("Jig")], transport=transport)


def pin_or_split(project, floor, rng):
    instance, schedule = project.instance, project.plan.schedule
    untouched = [order for order in floor.orders if order.workable() == order.steps]
    names = {order.name for order in untouched if not any(step.is_started for step in order.steps)}
    whole = [job for job in instance.jobs if job.name in names and not job.operations[0].actual]
    if whole and rng.random() < 0.4:
        job = rng.choice(whole)
        return lots.split_into_lots(instance, job.name, lots.even_quantities(job.quantity, 2))
    if coming := [bar for bar in schedule.operations if bar.start > (instance.now or 0)]:
        bar = rng.choice(coming)
        return pins.pin(instance, schedule, bar.job, bar.step, rng.random() < 0.5)
    return instance


def type_values(instance, floor, rng):
    """A due date for an order, and a slower time and a machine for its last step."""
    order = rng.choice([order for order in floor.orders if order.workable()] or [None])
    if order is None or order.steps[-1].is_started:
        return instance
    step = order.steps[-1]
    machine = "Lathe 2" if step.where == "Turn" else step.where
    values = {"times": {step.where: step.time + 1}, "pin": Pin(machine)}
    order.typed |= {(None, "due"): rng.randrange(3000), (step.name, "times"): values["times"]}
    order.typed[step.name, "pin"] = machine

    def typed(job, _position, own):
        is_meant = (job.order, own.name) == (order.name, step.name) and not own.actual
        return replace(own, **values) if is_meant else own

    due = order.typed[None, "due"]
    jobs = [replace(job, due=due) if job.order == order.name else job for job in instance.jobs]
    return map_operations(replace(instance, jobs=tuple(jobs)), typed)


def promise(instance, floor, rng):
    """The ERP has it under a number of its own from tomorrow."""
    fresh = [order for order in floor.orders if not order.typed and order.workable() == order.steps]
    model = rng.choice([order for order in fresh if not order.steps[0].is_started] or [None])
    if model is None:
        return instance, None
    order = Order(floor.free_name(), rng.randint(6, 30), [replace(step) for step in model.steps])
    order.typed[None, "due"] = 5000
    floor.renamed[f"Promised {order.name}"] = order.name
    return add_order(instance, model.name, order.quantity, f"Promised {order.name}", due=5000), order


def answered(folder, project, floor, now, rows):
    """As a planner who knows the truth would answer the questions. A renamed order must be asked about."""
    text = floor.export(rows)
    answers = {(Ask.MISSING, ""): KEEP if rows else REMOVE}
    for question in updated(folder, project, text, now).questions:
        if question.kind == Ask.SAME_ORDER and question.subject not in question.options:
            answers[question.kind, question.subject] = floor.renamed.get(question.subject, NONE)
    update = updated(folder, project, text, now, answers)
    assert not update.open_questions
    return update.project


def pieces_planned(project):
    jobs = {job.name: job for job in project.instance.jobs}
    planned = Counter()
    for bar in project.plan.schedule.operations:
        job = jobs[bar.job]
        step = job.operations[bar.step - 1]
        if not has_ended(step):
            pieces = job.quantity_of(step) - step.pieces_done
            planned[job.order, step.name] += pieces
            setup = 0 if step.actual else step.fixed
            least = setup + pieces * min(step.times.values())
            assert bar.end - max(bar.start, project.instance.now) >= least - 1e-6 or step.actual.assumed
    return dict(planned)


def finished(project):
    """Where and when each step ran that was reported as finished."""
    steps = [step for job in project.instance.jobs for step in job.operations if is_reported_done(step)]
    return {(step.name, step.actual.machine, step.actual.start, step.actual.end) for step in steps}


def assert_true_to(floor, project):
    """No finished work is invented, a machine runs one step, and all that was typed is there."""
    running = Counter()
    reported = Counter()
    orders = {order.name: order for order in floor.orders}
    for job in project.instance.jobs:
        order = orders.get(job.order)
        typed = order.typed if order else {}
        assert job.due == typed.get((None, "due"), job.due)
        for step in job.operations:
            if step.actual and not has_ended(step):
                running[step.actual.machine] += 1
            if is_reported_done(step):
                reported[job.order, step.name] += job.quantity_of(step)
            if (step.name, "times") in typed and not step.actual:
                assert step.times == typed[step.name, "times"]
    assert all(count == 1 for machine, count in running.items() if machine != "Oven")
    for order in (*floor.orders, *floor.closed):
        assert all(reported[order.name, step.name] <= step.done for step in order.steps)


def assert_pins_stay(before, after):
    pinned = {(job.name, step.name): step.pin for job in before.instance.jobs for step in job.operations}
    for job in after.instance.jobs:
        for step in job.operations:
            if (pin := pinned.get((job.name, step.name))) and not step.actual:
                assert step.pin.machine == pin.machine


@pytest.mark.parametrize("seed", range(int(os.environ.get("FJSP_TEST_SEEDS", 3))))
def test_ten_mornings(seed, tmp_path):
    rng = random.Random(seed)
    floor = Floor(rng)
    project = solved(imported(tmp_path, floor.export(), Project(plant(rng))))
    was_cut = False
    for now in range(DAY, 11 * DAY, DAY):
        is_cut = not was_cut and rng.random() < 0.2
        promised = None
        if not was_cut:
            instance = type_values(pin_or_split(project, floor, rng), floor, rng)
            if not is_cut and rng.random() < 0.4:
                instance, promised = promise(instance, floor, rng)
            project = solved_despite_pins(with_data(project, instance))
        floor.work(project.plan, now)
        if not is_cut:
            floor.take_news()
        floor.orders += [promised] if promised else []
        rows = rng.randint(1, len(list(floor.rows()))) if is_cut else None
        before = project
        project = answered(tmp_path, project, floor, now, rows)
        assert_pins_stay(before, project)
        project = solved_despite_pins(project)
        floor.renamed.clear()
        assert core.check(project.instance, project.plan.schedule) == []
        assert is_cut or pieces_planned(project) == floor.pieces_left()
        assert_true_to(floor, project)
        assert finished(before) <= finished(project)
        assert answered(tmp_path, project, floor, now, rows).instance == project.instance
        was_cut = is_cut
    save_project(project, tmp_path / "shop.json")
    assert load_project(tmp_path / "shop.json")[0] == project


def solved_despite_pins(project):
    """What is typed may overtake a pinned start."""
    return solved(loosen_pins(project).project)
