"""Replay, traffic and transport orders, against a recount from the schedule."""

import csv
import json
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise

import core
from core.analysis.call_off import call_offs
from core.analysis.figures import figures
from core.analysis.timeline import Timeline
from core.floor.edits import Sketch
from core.floor.orders import save_transport_orders, transport_orders
from core.floor.replay import Replay, State
from core.floor.traffic import traffic
from core.layout.ways import Network
from core.model.instance import Actual, Instance, Job, Machine, Operation, Transport
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import to_ticks, to_units
from tests.support.plans import rich_plan, station_plan
from tests.support.shops import random_plant

QUICK = core.Settings(generations=1, threads=1)


@cache
def plans():
    shops = [shop for seed in range(30) if (shop := random_plant(seed, jobs=5)).transport]
    return [Plan(shop, core.solve(shop, QUICK).schedule) for shop in shops]


def moments(plan):
    edges = {
        to_ticks(time)
        for item in (*plan.schedule.operations, *plan.schedule.trips)
        for time in (item.start, item.end)
    }
    line = Timeline(plan.instance, plan.schedule)
    edges |= {time for job in plan.instance.jobs for time in (line.release(job), line.completion(job))}
    return sorted({time + offset for time in edges for offset in (-1, 0, 1) if time + offset >= 0})


def job_place(line, job, time):
    """A place, with whether the job is on its machine there; or a trip; or None off the floor."""
    items = (*line.schedule.operations, *line.schedule.trips)
    own = sorted(
        (item for item in items if item.job == job.name), key=lambda i: (i.step, not isinstance(i, Trip))
    )
    free = max([line.release(job), *(line.completion(line.jobs[name]) for name in job.after)])
    if not free <= time < line.completion(job):
        return None
    begun = [item for item in own if to_ticks(item.start) <= time]
    if not begun:
        return line.travel.station and (line.travel.station, False)
    last, is_under_way = begun[-1], time < to_ticks(begun[-1].end)
    if isinstance(last, Trip):
        return last if is_under_way else (last.destination, False)
    return last.machine, is_under_way


def test_each_job_and_agv_is_in_the_one_place_that_the_schedule_says():
    for plan in plans():
        replay, transport = Replay(plan), plan.instance.transport
        line = Timeline(plan.instance, plan.schedule)
        for time in moments(plan):
            now = replay.at(time)
            jobs = [
                (stay.job, stay.trip or (stay.place, stay.state is not State.WAITING)) for stay in now.jobs
            ]
            assert jobs == [
                (job.name, at) for job in plan.instance.jobs if (at := job_place(line, job, time))
            ]
            begun = [trip for trip in plan.schedule.trips if to_ticks(trip.start) <= time]
            expected = [(None, trip) for trip in begun if time < to_ticks(trip.end)]
            if transport.vehicles:
                places = dict.fromkeys(range(1, transport.vehicles + 1), transport.station)
                places |= {
                    trip.vehicle: trip if time < to_ticks(trip.end) else trip.destination for trip in begun
                }
                expected = [(vehicle, place) for vehicle, place in places.items() if place]
            assert Counter((stay.vehicle, stay.trip or stay.place) for stay in now.vehicles) == Counter(
                expected
            )


def test_queues_and_trips_equal_a_recount():
    for plan in plans():
        sketch, row = Sketch.of(Network(plan.instance)), plan.instance.transport.places
        sketch.points = {name: (10 * at, 0) for at, name in enumerate(row)}
        sketch.connect(row[0], row[-1])
        found, largest = traffic(Replay(plan), Network(sketch.shop())), Counter()
        line = Timeline(plan.instance, plan.schedule)
        called = call_offs(plan.instance, plan.schedule.operations)
        for time in moments(plan):
            in_stores = {name for name, call_off in called.items() if time < to_ticks(call_off.time)}
            places = [job_place(line, job, time) for job in plan.instance.jobs if job.name not in in_stores]
            # Until it is fetched, such a part does count at the station.
            waiting = (job_place(line, line.jobs[name], time) for name in in_stores)
            places += [place for place in waiting if place == (line.travel.station, False)]
            largest |= Counter(place[0] for place in places if isinstance(place, tuple) and not place[1])
        assert {place: queue.jobs for place, queue in found.queues.items()} == largest
        for at, (left, right) in enumerate(pairwise(row)):
            trips = [
                t
                for t in plan.schedule.trips
                if (t.origin in row[: at + 1]) != (t.destination in row[: at + 1])
            ]
            assert found.stretches()[min(left, right), max(left, right)] == len(trips)
            assert found.loaded[left, right] == sum(
                t.job is not None and t.origin in row[: at + 1] for t in trips
            )


def test_the_night_is_skipped_with_its_job_paused_on_the_machine():
    replay = Replay(rich_plan())
    assert (replay.end, replay.length) == (1_660_000, (480 + 220) * 1000)
    assert [replay.time_after(played) for played in (479_999, 480_000)] == [479_999, 1_440_000]
    assert [(stay.place, stay.state) for stay in replay.at(900_000).jobs] == [("车床", State.PAUSED)]


def test_reported_progress_needs_no_trips_and_may_overlap():
    steps = [Operation({"A": 5}, actual=Actual("A", 0, 6)), Operation({"B": 5}, actual=Actual("B", 4, 9))]
    transport = Transport(["A", "B"], [[0, 1], [1, 0]], vehicles=1)
    shop = Instance([Machine("A"), Machine("B")], [Job("J", steps)], transport=transport, now=9)
    bars = [ScheduledOperation("J", 1, "A", 0, 6), ScheduledOperation("J", 2, "B", 4, 9)]
    replay = Replay(Plan(shop, Schedule(9, bars)))
    assert [[stay.place for stay in replay.at(time).jobs] for time in (3000, 5000, 9000)] == [
        ["A"],
        ["B"],
        [],
    ]


def delivered(plan, deliveries):
    """The plan with its orders delivered at these times, and each empty trip just before its pickup."""
    line, trips, at = Timeline(plan.instance, plan.schedule), [], {}
    for number, (order, end) in enumerate(deliveries, 1):
        trip, vehicle = order.trip, order.vehicle or number
        start = end - to_ticks(trip.end) + to_ticks(trip.start)
        if order.vehicle and (place := at.get(vehicle, line.travel.station)) not in (None, trip.origin):
            leaves = to_units(start - line.travel.ticks(place, trip.origin))
            trips.append(Trip(None, None, vehicle, place, trip.origin, leaves, to_units(start)))
        trips.append(replace(trip, vehicle=vehicle, start=to_units(start), end=to_units(end)))
        at[vehicle] = trip.destination
    return replace(plan.schedule, trips=tuple(trips))


def test_the_latest_deliveries_delay_nothing_and_any_later_one_does():
    for plan in plans():
        orders = transport_orders(Timeline(plan.instance, plan.schedule))
        lateness = figures(plan.instance, plan.schedule).tardiness

        def delays(late, plan=plan, orders=orders, lateness=lateness):
            schedule = delivered(plan, [(order, order.latest_delivery + (order is late)) for order in orders])
            return (
                bool(core.check(plan.instance, schedule))
                or figures(plan.instance, schedule).tardiness > lateness
            )

        assert not delays(None) and all(map(delays, orders))
        assert len({order.id for order in orders}) == sum(
            trip.job is not None for trip in plan.schedule.trips
        )
        assert all(order.waited >= 0 and order.latest_delivery <= order.needed_by for order in orders)


def test_orders_are_one_flat_list(tmp_path):
    save_transport_orders(rich_plan(), tmp_path / "orders.csv")
    rows = list(csv.DictReader((tmp_path / "orders.csv").read_text("utf-8-sig").splitlines()))
    assert [row["id"] for row in rows] == ["法兰盘#1", "Cover & <i>#1", "法兰盘#2"]
    # Cover is needed at 11:00, but its AGV must fetch the flange from the same lathe at 10:00.
    times = [rows[1][key][-5:] for key in ("ready", "pickup", "delivery", "latest_delivery", "needed_by")]
    assert times == ["06:00", "07:20", "08:00", "10:00", "11:00"]
    save_transport_orders(station_plan(2), tmp_path / "orders.json")
    orders = json.loads((tmp_path / "orders.json").read_bytes())
    assert [(order["vehicle"], order["latest_delivery"]) for order in orders] == [(None, 2), (None, 7)]
