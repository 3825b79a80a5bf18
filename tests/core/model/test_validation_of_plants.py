"""Faults in work centres, workers, tools and assemblies each name their place and cause."""

from datetime import datetime

import pytest

from core import Instance, Job, Machine, Operation, Pin, Shift, Tool, Worker
from core.model.validation import validate

DAY, NIGHT = [Shift(["mon"], "06:00", "14:00")], [Shift(["mon"], "22:00", "05:00")]
LATHE = Machine("L", centre="Turning", shifts=DAY)


def faults(machines=(LATHE,), jobs=None, step=None, **more):
    jobs = jobs or [Job("J", [Operation(**{"times": {"Turning": 1}} | (step or {}))])]
    return [str(p) for p in validate(Instance(machines, jobs, start=datetime(2027, 1, 11), **more))]


def job(name, after=(), step_after=()):
    return Job(name, [Operation({"L": 1}, after=step_after)], after=after)


@pytest.mark.parametrize(
    ("shop", "message"),
    [
        (
            {"step": {"times": {"Milling": 1}}},
            'Job "J", step 1: there is no machine or work centre "Milling"',
        ),
        ({"step": {"tool": "Jig"}}, 'Job "J", step 1: there is no tool "Jig"'),
        ({"step": {"by_worker": {"L": {"W": 1}}}}, 'Job "J", step 1: there is no worker "W"'),
        ({"step": {"pin": Pin("L", worker="W")}}, 'pinned to "W", who cannot do it on "L"'),
        ({"step": {"per": 0}}, "must be a whole number of at least 1"),
        ({"step": {"wait": -1}}, "the wait cannot be negative"),
        ({"step": {"pieces_done": 2}}, "2 pieces are done, but the order is for 1"),
        ({"tools": [Tool("Jig", count=0)]}, 'Tool "Jig": the count must be'),
        ({"workers": [Worker("W", ["Saw"])]}, 'Worker "W": there is no machine or work centre "Saw"'),
        ({"workers": [Worker("W", ["Turning"], shifts=NIGHT)]}, 'Worker "W": is never there when "Turning"'),
        (
            {"workers": [Worker("W", ["L"], shifts=NIGHT, overtime=[(400, 500)])]},
            'Machine "L": none of its workers is there during its shifts',
        ),
        ({"machines": [LATHE, Machine("Turning")]}, 'its work centre "Turning" has the name of another'),
        (
            {"machines": [LATHE, Machine("Out", unlimited=True)], "workers": [Worker("W", ["Out"])]},
            '"Out" is outside work, which takes no worker',
        ),
        ({"jobs": [job("A", ["Z"])]}, 'Job "A": it waits for "Z", but there is no such job'),
        ({"jobs": [job("A", ["B"]), job("B", ["C"]), job("C", step_after=["A"])]}, "A → B → C → A"),
    ],
)
def test_one_fault_gives_one_message(shop, message):
    [fault] = faults(**shop)
    assert message in fault


def test_a_night_worker_may_list_a_centre_of_which_one_machine_works_nights():
    machines = [LATHE, Machine("L2", centre="Turning", shifts=NIGHT)]
    workers = [Worker("Days", ["Turning"], shifts=DAY), Worker("Nights", ["Turning"], shifts=NIGHT)]
    assert faults(machines, workers=workers) == []
