"""Faults in the rules of format version 3 each name their place and cause."""

import pytest

from core import Instance, Job, Machine, Operation, Pin, Tool, Worker
from core.model.instance import Actual, Part
from core.model.validation import validate

MACHINES = [Machine("A"), Machine("Oven", capacity=2, centre="Heat"), Machine("Out", unlimited=True)]
ON_A = Operation({"A": 1})
SENDER = Operation({"A": 1}, send_ahead=1)


def faults(*steps, job=None, machines=MACHINES, **more):
    return [str(problem) for problem in validate(Instance(machines, [Job("J", steps, **job or {})], **more))]


@pytest.mark.parametrize(
    ("steps", "more", "message"),
    [
        ([Operation({"A": 1}, quantity=0)], {}, "step 1: the quantity must be at least 0.001"),
        ([ON_A], {"job": {"per_trip": 0}}, "pieces per trip must be at least 0.001"),
        ([SENDER], {}, "step 1: it is the last step"),
        ([SENDER, Operation({"A": 1}, whole_cycles=True)], {}, "step 1: pieces cannot be sent ahead"),
        ([SENDER, Operation({"A": 1, "Heat": 1})], {}, 'from or to "Oven"'),
        ([Operation({"Out": 1}, send_ahead=1), ON_A], {}, 'from or to "Out"'),
        ([Operation({"Oven": 1}, size=3)], {}, "step 1: its size of 3 fits none"),
        ([Operation({"Oven": 1, "A": 1}, size=3, pin=Pin("Oven"))], {}, "which its size of 3 does not fit"),
        ([Operation({"Oven": 1}, tool="T")], {"tools": [Tool("T")]}, "so it takes no tool"),
        ([Operation({"Oven": 1}, unattended=True)], {}, "make that machine unattended instead"),
        ([ON_A], {"workers": [Worker("W", ["Heat"])]}, 'Worker "W": "Oven" has a capacity'),
        ([ON_A], {"machines": [Machine("A", capacity=1, unlimited=True)]}, "so it has no capacity"),
        ([ON_A], {"machines": [Machine("A", capacity=0)]}, "the capacity must be at least 0.001"),
        (
            [Operation({"A": 1}, by_worker={"A": {"W": 1}})],
            {"machines": [Machine("A", unattended=True)], "workers": [Worker("W", ["A"])]},
            "where it runs unattended",
        ),
        (
            [Operation({"A": 1}, by_worker={"A": {"W": 1}}, unattended=True)],
            {"workers": [Worker("W", ["A"])]},
            "where it runs unattended",
        ),
        ([Operation({"A": 1}, on_hold=True, actual=Actual("A", 0))], {"now": 1}, "hold the rest of it"),
        ([ON_A], {"parts": [Part("P", [Operation({"A": 1}, release=1)])]}, "only a job's operation"),
        (
            [Operation({"A": 1}, family="x"), ON_A],
            {"machines": [Machine("A", setups={"x": {"y": 1}})]},
            "it has no family",
        ),
        (
            [
                Operation({"A": 1}, send_ahead=1, actual=Actual("A", 0)),
                Operation({"A": 1}, actual=Actual("A", 1, 2)),
            ],
            {"now": 2},
            "step 2: it has finished, but the step before it is still running",
        ),
        ([ON_A], {"tools": [Tool("T", change=-1)]}, 'Tool "T": the time of a change cannot be negative'),
        ([ON_A], {"tools": [Tool("T", downtime=[(2, 1)])]}, "downtime 1: the downtime ends before it begins"),
        ([ON_A], {"machines": [Machine("A", mounted="T")]}, 'Machine "A": there is no tool "T"'),
    ],
)
def test_one_fault_gives_one_problem(steps, more, message):
    [problem] = faults(*steps, **more)
    assert message in problem


def test_an_oven_that_is_too_small_is_no_choice_and_so_forbids_nothing():
    assert faults(Operation({"Oven": 1, "A": 1}, size=3, tool="T"), tools=[Tool("T")]) == []
