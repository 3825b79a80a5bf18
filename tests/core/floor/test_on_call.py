"""AGVs on call: cases worked on paper, and what must hold on any floor."""

import random
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

import core
from core.floor.replay import Replay, State
from core.floor.run_figures import from_to, run_figures
from core.floor.traffic import traffic
from core.layout.ways import Network
from core.model.fleet_run import Activity
from core.model.floor import Aisle, Battery
from core.model.instance import with_fleet
from core.model.project import Plan
from core.model.ticks import to_ticks
from core.planning.progress import recording
from core.planning.what_if.fleet import run_on_call
from core.solver.finishing.checking import checked_schedule
from core.solver.fleet.roads import Roads
from core.solver.fleet.simulator import FleetSimulator
from core.solver.graph.arrays import arrays_of
from core.solver.hybrid.first_plans import FirstPlans
from tests.support.floors import drawn_shop, on_random_floor
from tests.support.shops import random_plant, random_shop, random_works

LINE = {"A": (0, 0), "B": (10, 0)}
STORES = {"S": (0, 0), "A": (10, 0)}
SLACK = 0.05
"""Ticks, for the rounding of each aisle's time."""


def planned(shop):
    return core.solve(shop, core.Settings(generations=1, threads=1)).schedule


def lived(shop):
    return run_on_call(shop, planned(shop))


def spans(run, activity):
    """In seconds."""
    moves = (move for move in run.moves if move.activity is activity)
    return [(move.begin / 1000, move.end / 1000) for move in moves]


def test_of_two_agvs_that_meet_in_a_corridor_one_waits():
    """Both jobs are ready at 1 s. One crosses from 1 to 11, the other from 11 to 21, and then takes 1 s."""
    shop = drawn_shop(["AB", "BA"], LINE, [Aisle("A", "B")], vehicles=2)
    run = lived(shop)
    assert (planned(shop).makespan, run.schedule.makespan) == (12, 22)
    assert spans(run, Activity.BLOCKED) == [(1, 11)]
    assert run_figures(run, Network(shop)).shares == pytest.approx((20 / 44, 0, 0, 10 / 44, 0, 14 / 44))
    replay = Replay(Plan(shop, planned(shop)), run)
    assert {stay.state for stay in replay.at(5000).vehicles} == {State.MOVING, State.BLOCKED}
    assert traffic(replay, Network(shop)).lost == {("A", "B"): 10_000}


@pytest.mark.parametrize(
    ("aisles", "makespan"),
    [
        ([Aisle("A", "B", wide=True)], 12),
        ([Aisle("A", "B", True), Aisle("B", "A", True)], 22),
        ([Aisle("A", "#1"), Aisle("#1", "B")], 22),
        ([Aisle("A", "#1"), Aisle("#1", "B"), Aisle("#1", "#2")], 12),
        ([Aisle("A", "B"), Aisle("A", "#2", length=6), Aisle("#2", "B", length=7)], 15),
        ([Aisle("A", "B", wide=True, blocks=("Lift",))], 22),
        ([Aisle("A", "B", wide=True, speed=0.5)], 22),
    ],
    ids=["wide", "two one-ways", "corner", "side aisle", "detour", "block", "slow"],
)
def test_agvs_pass_only_where_there_is_room(aisles, makespan):
    shop = drawn_shop(["AB", "BA"], LINE | {"#1": (5, 0), "#2": (5, 5)}, aisles, vehicles=2)
    assert lived(shop).schedule.makespan == makespan


def test_a_stop_serves_one_agv_at_a_time():
    """Each end takes 2 s. The second AGV loads from 2 to 4, follows the first, and has unloaded at 16."""
    shop = drawn_shop(["A", "A"], STORES, [Aisle("S", "A")], station="S", vehicles=2, handling=4)
    run = lived(shop)
    assert spans(run, Activity.BLOCKED) == [(0, 2)]
    assert sorted(spans(run, Activity.HANDLING)) == [(0, 2), (2, 4), (12, 14), (14, 16)]
    assert run.schedule.makespan == 17
    figures = run_figures(run, Network(shop))
    assert figures.shares == pytest.approx((20 / 34, 0, 8 / 34, 2 / 34, 0, 4 / 34))
    assert (figures.mean_wait, figures.longest_wait, figures.loaded_metres) == (1, 2, 20)


def test_a_charge_delays_a_trip():
    """At 30 s the AGV has 20 s left, but the third trip and the way back to the charger take 30.

    It is back at 40 with 10, and needs 30 s to have half a battery. So it delivers at 80, and not at 50.
    """
    options = {"station": "S", "vehicles": 1, "chargers": ("S",)}
    shop = drawn_shop(["A"] * 3, STORES, [Aisle("S", "A")], battery=Battery(50, 100), **options)
    run = lived(shop)
    assert (planned(shop).makespan, run.schedule.makespan) == (51, 81)
    assert spans(run, Activity.CHARGING) == [(40, 70)]
    figures = run_figures(run, Network(shop))
    assert (figures.lowest_charge, figures.loaded_trips) == (0.1, 3)  # back at the charger once more
    [stay] = Replay(Plan(shop, planned(shop)), run).at(55_000).vehicles
    assert (stay.state, stay.charge_at(55_000)) == (State.CHARGING, pytest.approx(0.35))


def test_an_idle_agv_charges_and_is_called_away():
    """With 35 of 45 s left at 10 s it drives back, and charges from 20 until the second job is released."""
    options = {"station": "S", "vehicles": 1, "chargers": ("S",)}
    shop = drawn_shop(["A"] * 2, STORES, [Aisle("S", "A")], battery=Battery(45, 90), **options)
    run = lived(replace(shop, jobs=(shop.jobs[0], replace(shop.jobs[1], release=30))))
    assert spans(run, Activity.CHARGING) == [(20, 30)]
    assert run.schedule.makespan == 41


@pytest.mark.parametrize(
    ("chargers", "cause"),
    [(("S",), 'not enough for the trip from "S" to "A"'), ((), "no place that charges")],
)
def test_a_battery_that_would_strand_an_agv_is_refused(chargers, cause):
    shop = drawn_shop(["A"], STORES, [Aisle("S", "A")], chargers, Battery(19, 5), station="S", vehicles=1)
    with pytest.raises(core.InputError, match=cause):
        lived(shop)


def test_the_nearest_free_agv_takes_the_most_urgent_load():
    spots = {"S": (0, 0), "A": (10, 0), "B": (30, 0)}
    aisles = [Aisle("S", "A", wide=True), Aisle("A", "B", wide=True)]
    shop = drawn_shop(["A", "BA"], spots, aisles, station="S", vehicles=2)
    trips = {(trip.job, trip.step): trip for trip in lived(shop).schedule.trips}
    assert trips["J2", 2].vehicle == trips["J2", 1].vehicle
    for due_first in ("J1", "J2"):
        jobs = tuple(replace(job, due=0 if job.name == due_first else 999) for job in shop.jobs)
        assert lived(with_fleet(replace(shop, jobs=jobs), 1)).schedule.trips[0].job == due_first


def test_raw_parts_are_called_off_when_they_are_needed():
    """The plan delivers all six in 11 s, so five wait. Two are enough to keep the machine busy."""
    shop = drawn_shop(["A"] * 6, {"S": (0, 0), "A": (1, 0)}, [Aisle("S", "A")], station="S", vehicles=1)
    shop = replace(shop, jobs=tuple(replace(job, quantity=100) for job in shop.jobs))
    plan = Plan(shop, planned(shop))
    assert max(trip.end for trip in plan.schedule.trips) == 11
    run = run_on_call(shop, plan.schedule)
    assert run.schedule.makespan == plan.schedule.makespan == 601
    for replay in (Replay(plan), Replay(plan, run)):
        assert traffic(replay, Network(shop)).queues["A"].jobs == 2


def test_an_agv_shuttles_an_order_s_loads():
    shop = drawn_shop(["A"], STORES, [Aisle("S", "A")], station="S", vehicles=2)
    shop = replace(shop, jobs=(replace(shop.jobs[0], quantity=5, per_trip=2),))
    plan = Plan(shop, planned(shop))
    run = run_on_call(shop, plan.schedule)
    assert (from_to(run), run.schedule.makespan) == ({("S", "A"): 3}, 55)
    for replay in (Replay(plan), Replay(plan, run)):
        counts = traffic(replay, Network(shop))
        assert (counts.loaded["S", "A"], counts.empty["A", "S"]) == (3, 2)


def random_case(seed):
    rng = random.Random(seed)
    shop = (random_shop, random_plant, random_works)[seed % 3](seed, jobs=8)
    if shop.transport is None:
        shop = random_shop(seed, 12, 4, 5, ("return", "zero", "orders"))
    shop = on_random_floor(with_fleet(shop, rng.choice([1, 2, 3, 6])), seed)
    if rng.random() < 0.6:
        # Every trip can be made, from charger to charger, in three times round the floor.
        longest = sum(stretch.time for exits in Network(shop).exits.values() for stretch in exits.values())
        battery = Battery(round(3 * longest + shop.transport.handling + 0.01, 3), rng.choice([0, 5, 200]))
        floor = replace(shop.transport.floor, battery=battery)
        shop = replace(shop, transport=replace(shop.transport, floor=floor))
    arrays = arrays_of(shop)
    plan = checked_schedule(arrays, FirstPlans(arrays).first())
    if rng.random() < 0.25:
        shop = recording.set_now(shop, plan, round(plan.makespan / 2))
    return shop, plan


def assert_no_conflict(run, network):
    """Works from the floor and the moves alone, aisle by aisle."""
    uses = defaultdict(list)
    for move in run.moves:
        if move.activity is Activity.HANDLING:
            uses["stop", move.way[0]].append((move.begin, move.end, move.vehicle))
        elif move.activity is Activity.CHARGING:
            assert move.way[0] in network.chargers
            uses["charger", move.way[0]].append((move.begin, move.end, move.vehicle))
        elif move.activity is not Activity.BLOCKED:
            time = move.begin
            for one, other in pairwise(move.way):
                stretch = network.exits[one][other]
                back = network.exits[other].get(one)
                span = time, time + 1000 * stretch.time
                if back and not (stretch.aisle.wide or back.aisle.wide):
                    uses["aisle", *sorted((one, other))].append((*span, one))
                for block in stretch.aisle.blocks:
                    uses["block", block].append((*span, move.vehicle))
                time = span[1]
            assert time == pytest.approx(move.end, abs=SLACK)
    for what, own in uses.items():
        for (begin, end, user), (other_begin, other_end, other_user) in combinations(own, 2):
            assert user == other_user or min(end, other_end) - max(begin, other_begin) <= SLACK, what


def assert_each_agv_is_in_one_place_and_charged(run, battery):
    for vehicle in {move.vehicle for move in run.moves}:
        moves = [move for move in run.moves if move.vehicle == vehicle]
        for before, move in pairwise(moves):
            place = before.way[0] if before.activity is Activity.BLOCKED else before.way[-1]
            assert before.end <= move.begin and move.way[0] == place
        if battery is None:
            continue
        charge = 1
        for move in moves:
            time = (move.end - move.begin) / 1000
            if move.activity is Activity.CHARGING:
                charge = min(1, charge + time / battery.charging_time) if battery.charging_time else 1
            elif move.activity is not Activity.BLOCKED:
                charge -= time / battery.running_time
            assert move.charge >= 0 and move.charge == pytest.approx(charge, abs=1e-3)


@pytest.mark.parametrize("seed", range(90))
def test_on_any_floor_no_agvs_conflict_or_run_empty_and_every_load_arrives(seed):
    shop, plan = random_case(seed)
    network = Network(shop)
    simulator = FleetSimulator(shop, Roads(network, on_aisles=True))
    simulator.follow(plan)
    simulator.run(0)
    run = simulator.last_run()
    assert_no_conflict(run, network)
    assert_each_agv_is_in_one_place_and_charged(run, network.floor.battery)

    def loads(schedule):
        return {(trip.job, trip.step, trip.origin, trip.destination) for trip in schedule.trips if trip.job}

    assert loads(run.schedule) == loads(plan)
    # With each trip at its planned length, the run is a plan that keeps every rule.
    assert core.check(shop, simulator.schedule()) == []
    starts = {(bar.job, bar.step): to_ticks(bar.start) for bar in run.schedule.operations}
    for trip in run.schedule.trips:
        assert to_ticks(trip.end) <= starts.get((trip.job, trip.step), to_ticks(run.schedule.makespan))
    assert sum(run_figures(run, network).shares) == pytest.approx(1)
    if shop.transport.vehicles == 1 and network.floor.battery is None:
        assert spans(run, Activity.BLOCKED) == []
