from dataclasses import replace

import pytest

from core import Settings, check, solve
from core.model.instance import Actual, Instance, Job, Machine, Operation, Pin, Transport
from core.model.problems import InputError
from core.model.schedule import Trip
from core.planning.changes.lots import even_quantities, join_lots, lots_of, split_into_lots
from core.planning.edits import change_operation, map_operations
from core.planning.progress.recording import set_now
from tests.support.shops import random_plant

TURN, MILL = Operation({"Lathe": 1}, fixed=2), Operation({"Mill": 1}, after=["Jig"])
SHOP = Instance(
    [Machine("Lathe"), Machine("Mill"), Machine("Plater", unlimited=True)],
    [
        Job("Bar", [Operation({"Lathe": 1})]),
        Job("Jig", [Operation({"Mill": 1})]),
        Job("Shaft", [TURN, MILL], quantity=30, due=50, after=["Bar"], customer="Dairy"),
        Job("Pump", [Operation({"Mill": 1})], after=["Shaft"]),
        Job("Motor", [Operation({"Mill": 1}, after=["Shaft"])]),
    ],
)


def shaft(*steps, **fields):
    return Instance(SHOP.machines, [Job("Shaft", list(steps), quantity=30)], **fields)


def first_steps(shop):
    return [(job.operations[0].actual, job.operations[0].pieces_done) for job in shop.jobs]


def test_lots_share_the_order_and_its_links_in_both_directions():
    split = split_into_lots(SHOP, "Shaft", even_quantities(30, 4))
    lots, names = lots_of(split, "Shaft"), ("Shaft/1", "Shaft/2", "Shaft/3", "Shaft/4")
    assert [(lot.name, lot.quantity) for lot in lots] == list(zip(names, (8, 8, 7, 7), strict=True))
    assert [lot.weight for lot in lots] == [0.267, 0.266, 0.234, 0.233]
    assert {(lot.after, lot.operations, lot.due) for lot in lots} == {(("Bar",), (TURN, MILL), 50)}
    assert split.jobs[-2].after == split.jobs[-1].operations[0].after == names
    assert join_lots(split, "Shaft") == SHOP


def test_a_lot_is_split_again_within_its_order():
    twice = split_into_lots(split_into_lots(SHOP, "Shaft", [20, 10]), "Shaft/1", [15, 5])
    assert twice.jobs[-2].after == ("Shaft/1", "Shaft/3", "Shaft/2")
    assert [lot.quantity for lot in lots_of(twice, "Shaft")] == [15, 5, 10]
    assert join_lots(twice, "Shaft") == SHOP


def test_a_tiny_lot_still_counts():
    shop = Instance(SHOP.machines, [Job("Pin", [TURN], quantity=9000)])
    assert [job.weight for job in split_into_lots(shop, "Pin", [8999, 1]).jobs] == [0.999, 0.001]


def test_lots_overlap_their_steps():
    """Whole, it takes 30 + 30. In three lots the mill starts after 10."""
    split = split_into_lots(shaft(Operation({"Lathe": 1}), Operation({"Mill": 1})), "Shaft", [10, 10, 10])
    assert solve(split, Settings(generations=2, threads=1)).value == 40


def test_only_the_first_lot_keeps_a_pinned_start():
    split = split_into_lots(shaft(replace(TURN, pin=Pin("Lathe", 5))), "Shaft", [10, 20])
    assert [job.operations[0].pin for job in split.jobs] == [Pin("Lathe", 5), Pin("Lathe")]


def test_counted_pieces_of_a_running_step_go_ahead():
    shop = shaft(replace(TURN, actual=Actual("Lathe", 0), pieces_done=14), Operation({"Mill": 1}), now=16)
    split = split_into_lots(shop, "Shaft", [10, 10, 10])
    assert first_steps(split) == [(Actual("Lathe", 0, 16), 10), (Actual("Lathe", 16), 4), (None, 0)]
    # The mill starts on the first lot at once, and the lathe keeps ahead of it.
    assert solve(split, Settings(generations=2, threads=1)).value == 16 + 30
    assert join_lots(split, "Shaft") == shop


def test_finished_steps_and_trips_are_not_counted_twice():
    shop = shaft(
        replace(TURN, actual=Actual("Lathe", 0, 32)),
        Operation({"Mill": 1}),
        now=33,
        transport=Transport(["Lathe", "Mill", "Plater"], [[0, 2, 2], [2, 0, 2], [2, 2, 0]], vehicles=1),
        fixed_trips=[Trip("Shaft", 2, 1, "Lathe", "Mill", 32, 34)],
    )
    split = split_into_lots(shop, "Shaft", [10, 20])
    assert first_steps(split) == [(Actual("Lathe", 0, 32), 0), (Actual("Lathe", 32, 32), 0)]
    assert check(split, solve(split, Settings(generations=1, threads=1)).schedule) == []
    assert join_lots(split, "Shaft") == shop


def test_all_lots_stay_at_the_supplier():
    shop = shaft(Operation({"Plater": 0}, fixed=900, actual=Actual("Plater", 0)), TURN, now=5)
    split = split_into_lots(shop, "Shaft", [10, 20])
    assert first_steps(split) == [(Actual("Plater", 0), 0)] * 2
    assert join_lots(split, "Shaft") == shop


@pytest.mark.parametrize(
    ("shop", "quantities", "cause"),
    [
        (SHOP, [10, 10], "hold 20 pieces"),
        (SHOP, [30, 0], "two or more"),
        (shaft(replace(TURN, actual=Actual("Lathe", 0, 3)), now=3), [15, 15], "finished"),
        (shaft(replace(TURN, pin=Pin("Lathe", 1)), frozen_until=9), [15, 15], "frozen"),
        (shaft(Operation({"Lathe": 0}, fixed=9, actual=Actual("Lathe", 0)), now=3), [15, 15], "together"),
    ],
)
def test_a_split_is_refused(shop, quantities, cause):
    with pytest.raises(InputError, match=cause):
        split_into_lots(shop, "Shaft", quantities)


def test_a_join_is_refused_where_it_would_lose_something():
    split = replace(split_into_lots(shaft(TURN, TURN), "Shaft", [10, 20]), now=20)
    with pytest.raises(InputError, match="another routing"):
        join_lots(change_operation(split, "Shaft/2", 1, fixed=5), "Shaft")
    ahead = change_operation(split, "Shaft/1", 1, actual=Actual("Lathe", 0, 12))
    assert first_steps(join_lots(ahead, "Shaft")) == [(None, 10)]
    with pytest.raises(InputError, match="different points"):
        join_lots(change_operation(ahead, "Shaft/1", 2, actual=Actual("Lathe", 12)), "Shaft")


@pytest.mark.parametrize("seed", range(12))
def test_any_plant_under_way_can_be_split_solved_and_joined_back(seed):
    plant, settings = random_plant(seed, jobs=6), Settings(generations=1, threads=1)
    plant = map_operations(plant, lambda job, step, operation: replace(operation, pin=None))
    plant = replace(plant, jobs=tuple(replace(job, quantity=5) for job in plant.jobs))
    plan = solve(plant, settings).schedule
    plant = set_now(plant, plan, round(plan.makespan / 5))
    open_jobs = [job for job in plant.jobs if not job.operations[-1].actual]
    job = max(open_jobs, key=lambda job: sum(bool(step.actual) for step in job.operations))
    split = split_into_lots(plant, job.name, even_quantities(job.quantity, 2))
    assert check(split, solve(split, settings).schedule) == []
    assert join_lots(split, job.name) == plant
