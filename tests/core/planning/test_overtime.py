from dataclasses import replace
from datetime import date, datetime

import pytest

from core.model.capabilities import Capabilities
from core.model.instance import DAYS, Actual, Instance, Job, Machine, Operation, Shift, Worker
from core.model.problems import InputError
from core.model.schedule import Schedule, ScheduledOperation
from core.model.validation import validate
from core.planning.changes.overtime import add_overtime, this_saturday, usual_hours

WEEK = [Shift(DAYS[:5], "06:00", "22:00")]
SATURDAY = datetime(2027, 1, 16, 6), datetime(2027, 1, 16, 14)
LATHES = [Machine(f"Lathe {number}", centre="Turning", shifts=WEEK) for number in (1, 2, 3, 4)]
SHOP = Instance(
    [*LATHES, Machine("Saw", shifts=WEEK), Machine("Oven"), Machine("Plater", unlimited=True, shifts=WEEK)],
    [Job("Shaft", [Operation({"Turning": 60})])],
    start=datetime(2027, 1, 11, 6),
    workers=[Worker(name, ["Turning"], shifts=WEEK) for name in "ABCD"],
)


def added(shop, where, **options):
    result = add_overtime(shop, where, *SATURDAY, **options)
    assert validate(result.instance) == []
    return result


def with_step(**fields):
    return replace(SHOP, now=60, jobs=(Job("Shaft", [Operation({"Turning": 60}, **fields)]),))


def test_one_machine_brings_one_worker_and_both_then_work_the_hours():
    result = added(SHOP, ["Lathe 2"])
    assert (result.machines, result.workers) == (("Lathe 2",), ("A",))
    hours, day = Capabilities(result.instance).hours("Lathe 2", "A"), 1440_000
    assert hours.worked(6 * day) - hours.worked(5 * day) == 480_000


def test_the_shop_leaves_out_suppliers_and_machines_that_work_anyway():
    result = added(SHOP, None)
    assert result.machines == (*(lathe.name for lathe in LATHES), "Saw") and result.workers == tuple("ABCD")
    assert added(result.instance, None).instance == result.instance
    assert added(SHOP, ["Plater"]).machines == ("Plater",)


def test_a_second_machine_does_not_count_on_the_first_ones_worker():
    assert added(added(SHOP, ["Lathe 1"]).instance, ["Lathe 2"]).workers == ("B",)


def test_workers_are_moved_along_so_that_every_machine_has_one():
    workers = (
        Worker("A", ["Lathe 1", "Lathe 2"], shifts=WEEK),
        Worker("B", ["Lathe 1", "Lathe 3", "Lathe 4"], shifts=WEEK),
    )
    assert added(replace(SHOP, workers=workers), ["Lathe 1", "Lathe 2"]).workers == ("A", "B")


def test_setters_come_in_the_share_of_their_machines_that_work():
    lathes = tuple(replace(lathe, tending="fixed") for lathe in LATHES)
    shop = replace(SHOP, machines=lathes, workers=SHOP.workers[:2])
    assert added(shop, ["Lathe 1", "Lathe 2"]).workers == ("A",)
    assert added(shop, ["Turning"]).workers == ("A", "B")


def test_the_worker_that_the_work_depends_on_is_the_one_who_comes():
    assert added(with_step(actual=Actual("Lathe 1", 0, worker="C")), ["Lathe 1"]).workers == ("C",)
    assert added(with_step(by_worker={"Lathe 1": {"D": 50}}), ["Lathe 1"]).workers == ("D",)
    plan = Schedule(10110, [ScheduledOperation("Shaft", 1, "Lathe 1", 6690, 10110, worker="B")])
    assert added(SHOP, ["Lathe 1"], schedule=plan).workers == ("B",)


def test_downtime_is_respected_and_reported():
    away = tuple(replace(worker, downtime=(SATURDAY,)) for worker in SHOP.workers)
    assert added(replace(SHOP, workers=(away[0], *SHOP.workers[1:])), ["Lathe 1"]).workers == ("B",)
    nobody = added(replace(SHOP, workers=away), ["Lathe 1"])
    assert (nobody.machines, nobody.unstaffed) == ((), ("Lathe 1",))
    broken = added(replace(SHOP, machines=(replace(LATHES[0], downtime=(SATURDAY,)),)), None)
    assert (broken.machines, broken.workers, broken.down) == ((), (), ("Lathe 1",))


def test_this_saturday_follows_the_present_and_the_past_is_left_out():
    assert this_saturday(SHOP) == SATURDAY == usual_hours(SHOP, ["Saw"], date(2027, 1, 16))
    morning = replace(SHOP, now=datetime(2027, 1, 16, 10))
    assert this_saturday(morning) == SATURDAY
    assert added(morning, ["Saw"]).instance.machines[4].overtime == ((morning.now, SATURDAY[1]),)
    assert this_saturday(replace(SHOP, now=SATURDAY[1]))[0] == datetime(2027, 1, 23, 6)


@pytest.mark.parametrize(
    ("where", "span", "cause"),
    [(["Mill"], SATURDAY, "no machine"), (None, SATURDAY[::-1], "end after"), (None, (-9, -1), "over")],
)
def test_refusals(where, span, cause):
    with pytest.raises(InputError, match=cause):
        add_overtime(SHOP, where, *span)
