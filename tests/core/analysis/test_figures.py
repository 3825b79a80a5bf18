from dataclasses import replace

from openpyxl import load_workbook
from pytest import approx

from core.analysis.feasibility import check
from core.analysis.figures import figures
from core.formats.export.plan_files import save_plan_tables
from core.model.instance import Instance, Job, Machine, Operation, Transport
from core.model.schedule import Schedule, Trip
from core.model.schedule import ScheduledOperation as At
from tests.support.plans import plain_plan, station_plan
from tests.support.plants import plant_plan


def checked_figures(instance, schedule):
    assert check(instance, schedule) == []
    return figures(instance, schedule)


def plant_figures():
    return checked_figures(plant_plan().instance, plant_plan().schedule)


def test_fixed_time_is_setup_and_a_machine_without_its_worker_is_idle():
    lathe = plant_figures().machines[0]
    # 570 minutes of shifts: 20 + 60 fixed, 40 + 60 running.
    assert (lathe.available, lathe.setup, lathe.working) == approx((570, 80 / 570, 100 / 570))
    assert (lathe.use, lathe.idle) == approx((180 / 570, 390 / 570))


def test_outside_work_has_no_share_of_use():
    totals = plant_figures()
    hardening, (turning,) = totals.machines[1], totals.centres
    assert (hardening.available, hardening.use, hardening.most_at_once) == (0, 0, 2)
    assert (totals.machine_use, turning.use, turning.operations) == approx((240 / 1140, 240 / 1140, 3))


def test_workers_and_tools_have_their_use():
    (setter,), (chuck,) = plant_figures().workers, plant_figures().tools
    assert (setter.operations, setter.available, setter.use) == approx((3, 330, 100 / 330))
    assert (chuck.operations, chuck.most_at_once, chuck.use) == approx((2, 2, 120 / (2 * 1530)))


def test_neither_a_wait_nor_the_making_of_components_is_queueing():
    # The second lot queues for the setter, and the pump stands from 10:00 until the next morning.
    assert [row.waiting for row in plant_figures().jobs] == [0, 20, 1200]


def test_an_assembly_waits_for_an_agv_only_once_its_components_are_complete():
    jobs = [Job("Part", [Operation({"M": 10}, wait=5)]), Job("Whole", [Operation({"M": 1})], after=["Part"])]
    transport = Transport(["LU", "M"], [[0, 2], [2, 0]], station="LU", vehicles=1, handling=1)
    trips = [
        Trip("Part", 1, 1, "LU", "M", 0, 3),
        Trip(None, None, 1, "M", "LU", 18, 20),
        Trip("Whole", 1, 1, "LU", "M", 20, 23),
    ]
    schedule = Schedule(24, [At("Part", 1, "M", 3, 13), At("Whole", 1, "M", 23, 24)], trips)
    totals = checked_figures(Instance([Machine("M")], jobs, transport=transport), schedule)
    assert [(row.waiting, row.agv_waiting) for row in totals.jobs] == [(0, 0), (2, 2)]


def test_the_lanes_of_unlimited_agvs_are_no_vehicles():
    totals = checked_figures(station_plan(3).instance, station_plan(3).schedule)
    assert (totals.vehicles, totals.agv_use) == ((), None)


def first_row(path, sheet):
    header, row, *_rest = load_workbook(path)[sheet].values
    return dict(zip(header, row, strict=True))


def test_the_lists_name_workers_tools_centres_and_operation_numbers(tmp_path):
    save_plan_tables(plant_plan(), path := tmp_path / "plan.xlsx")
    row = first_row(path, "Lathe 1")
    titles = "Operation number", "Work centre", "Worker", "Tool", "Wait after (min)", "Lot of"
    assert [row[title] for title in titles] == ["10", "Turning", "Setter", "Chuck", 30, "Shaft"]
    assert f"{row['Worker until']:%H:%M}" == "06:20"
    assert first_row(path, "Setter") == row | {"End": row["Worker until"]}
    assert first_row(path, "Hardening")["Outside work"] == "Yes"


def test_the_lists_of_a_version_1_shop_name_the_customer(tmp_path):
    plan, path = plain_plan(), tmp_path / "plan.xlsx"
    jobs = [replace(job, customer="Acme") for job in plan.instance.jobs]
    plan = replace(plan, instance=replace(plan.instance, jobs=jobs))
    save_plan_tables(plan, path)
    assert first_row(path, "Lathe")["Customer"] == "Acme"
