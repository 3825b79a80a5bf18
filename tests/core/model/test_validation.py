from dataclasses import replace
from datetime import datetime

import pytest

from core.model.instance import Actual, Instance, Job, Machine, Operation, Pin, Shift, Transport
from core.model.schedule import Trip
from core.model.settings import GeneticSettings, Settings
from core.model.validation import validate, validate_settings
from tests.support.shops import random_shop

STEP = Operation({"A": 2})
MONDAY = datetime(2027, 1, 11)


def shop(step=STEP, second=STEP, machine=None, job=None, transport=None, **fields):
    travel = Transport(**{"places": ["A", "LU"], "times": [[0, 1], [1, 0]], **(transport or {})})
    return Instance(
        [Machine("A", **machine or {})], [Job("J", [step, second], **job or {})], transport=travel, **fields
    )


def begun(*actual):
    return replace(STEP, actual=Actual(*actual))


FIRST, SECOND = ("jobs", 0, "operations", 0), ("jobs", 0, "operations", 1)
CASES = [
    (shop(Operation({})), (*FIRST, "times"), 'Job "J", step 1: no machine can do'),
    (shop(Operation({"B": 1})), (*FIRST, "times", "B"), 'no machine "B"'),
    (shop(Operation({"A": -1})), (*FIRST, "times", "A"), "cannot be negative"),
    (shop(Operation({"A": float("inf")})), (*FIRST, "times", "A"), "finite"),
    (shop(Operation({"A": 1e10})), (*FIRST, "times", "A"), "above the limit"),
    (shop(Operation({"A": 1e9}), job={"quantity": 10**9}), ("time_unit",), "all the work together"),
    (shop(replace(STEP, pin=Pin("B"))), (*FIRST, "pin"), "cannot do it"),
    (replace(shop(), jobs=shop().jobs * 2), ("jobs", 1, "name"), "duplicate name"),
    (replace(shop(), jobs=[Job("J", [STEP] * 100_001)]), (), "limit of 100,000"),
    (shop(job={"quantity": 0}), ("jobs", 0, "quantity"), "at least 0.001, not 0"),
    (
        shop(job={"due": MONDAY}),
        ("jobs", 0, "due"),
        'Job "J": the due date is a date, but the plan has no start',
    ),
    (shop(job={"part": "P"}), ("jobs", 0, "part"), 'no part "P"'),
    (shop(machine={"setups": {"x": {"y": 1}}}), ("jobs", 0, "family"), 'can use "A", which has setups'),
    (
        shop(machine={"shifts": [Shift([], "06:00", "14:00")]}, start=MONDAY),
        ("machines", 0, "shifts", 0, "days"),
        'Machine "A", shift 1: the shift has no days',
    ),
    (
        shop(machine={"shifts": [Shift(["mon"], "25:00", "24:00")]}, start=MONDAY),
        ("machines", 0, "shifts", 0, "from"),
        "time of day",
    ),
    (shop(machine={"shifts": [Shift(["mon"], "06:00", "14:00")]}), ("machines", 0, "shifts"), "no start"),
    (
        shop(machine={"downtime": [(5, 4)]}),
        ("machines", 0, "downtime", 0, 1),
        "downtime 1: the downtime ends before",
    ),
    (shop(transport={"vehicles": 0}), ("transport", "vehicles"), "at least 1, not 0"),
    (shop(transport={"station": "Dock"}), ("transport", "station"), '"Dock" is missing'),
    (shop(transport={"places": ["B", "LU"]}), ("transport", "places"), 'machine "A" is missing'),
    (shop(transport={"times": [[0, 1], [1]]}), ("transport", "times", 1), "not square"),
    (shop(transport={"return_to_station": True}), ("transport", "return_to_station"), "there is none"),
    (shop(second=begun("A", 1), now=5), (*SECOND, "actual"), "step before it has not finished"),
    (shop(begun("A", 1), begun("A", 3), now=5), (*SECOND, "actual"), "step before it has not finished"),
    (
        shop(begun("A", 1, 4), begun("A", 3), now=5),
        (*SECOND, "actual", "start"),
        "before the step before it ended",
    ),
    (shop(begun("A", 1, 6), now=5), (*FIRST, "actual"), "after the present time"),
    (shop(begun("A", 1)), (*FIRST, "actual"), "present time is not set"),
    (shop(begun("LU", 1), now=5), (*FIRST, "actual"), "cannot do it"),
    (shop(fixed_trips=[Trip("K", 1, 1, "LU", "A", 0, 1)]), ("fixed_trips", 0, "job"), 'no job "K"'),
    (
        shop(fixed_trips=[Trip("J", 1, 2, "LU", "A", 0, 1)], transport={"vehicles": 1}),
        ("fixed_trips", 0, "vehicle"),
        "not in the fleet",
    ),
]


@pytest.mark.parametrize(("instance", "path", "message"), CASES, ids=[case[2] for case in CASES])
def test_one_fault_gives_one_problem_with_its_place(instance, path, message):
    (problem,) = validate(instance)
    assert problem.path == path and message in str(problem)


def test_every_problem_is_reported():
    assert len(validate(shop(Operation({}), Operation({"B": -1}), job={"weight": -1}, time_unit="d"))) == 5


def test_sound_shops_pass_also_when_overdue():
    assert validate(shop(job={"due": -5, "release": -9}, machine={"downtime": [(-4, -2)]})) == []
    assert [problem for seed in range(50) for problem in validate(random_shop(seed))] == []


def test_settings():
    assert validate_settings(Settings()) == []
    bad = Settings(
        algorithm="x", time_limit=float("nan"), threads=0, genetic=GeneticSettings(mutation_rate=2)
    )
    assert [p.path[-1] for p in validate_settings(bad)] == [
        "algorithm",
        "time_limit",
        "threads",
        "mutation_rate",
    ]
