from datetime import datetime

from core import Instance, Job, Machine, Operation, Schedule, check
from core import ScheduledOperation as At
from core.analysis.load import Per, groupings, load
from core.analysis.timeline import Timeline
from core.model.instance import DAYS, Shift, Worker
from tests.support.plans import numbered_plan
from tests.support.solved import solved_plant


def hours(cells):
    return [(cell.setup / 1000, cell.planned / 1000, cell.available / 1000) for cell in cells]


def test_hours_are_counted_in_the_day_that_works_them():
    """From Friday 08:00: Ann sets up for two hours, and the ten hours' run ends on Monday."""
    week = [Shift(DAYS[:5], "08:00", "16:00")]
    machines = [Machine(name, centre="Turning", shifts=week, tending="fixed") for name in "AB"]
    shop = Instance(
        [*machines, Machine("Out", unlimited=True)],
        [Job("J", [Operation({"Turning": 10}, fixed=2)])],
        workers=[Worker("Ann", ["Turning"], shifts=week)],
        time_unit="h",
        start=datetime(2027, 1, 15, 8),
    )
    plan = Schedule(76, [At("J", 1, "A", 0, 76, worker="Ann")])
    assert check(shop, plan) == []
    line = Timeline(shop, plan)
    assert hours(load(line, Per.MACHINE, False).rows["A"]) == [(2, 8, 8), (0, 0, 0), (0, 0, 0), (0, 4, 8)]
    assert hours(load(line, Per.WORKER, True).rows["Ann"]) == [(2, 2, 8), (0, 0, 40)]
    centres = load(line, Per.CENTRE, True)
    assert {name: hours(row) for name, row in centres.rows.items()} == {"Turning": [(2, 8, 16), (0, 4, 80)]}
    assert (centres.days, centres.busiest(1)) == ([datetime(2027, 1, 11), datetime(2027, 1, 18)], "Turning")


def test_all_work_is_counted_once_and_nothing_is_overloaded():
    for plan in map(solved_plant, range(60)):
        line = Timeline(plan.instance, plan.schedule)
        for per in groupings(line) if plan.instance.start and not line.now else ():
            expected = 0
            for machine, visits in line.visits.items():
                for at, visit in enumerate(
                    () if line.machines[machine].unlimited and per is not Per.TOOL else visits
                ):
                    bar = line.bars[visit.key]
                    work = line.shop.work(line.jobs[bar.job], line.operation(visit.key), machine, bar.worker)
                    expected += {
                        Per.WORKER: work.tended,
                        Per.TOOL: work.length if line.operation(visit.key).tool else 0,
                    }.get(per, work.length + line.setup(machine, at))
            cells = [cell for row in load(line, per, False).rows.values() for cell in row]
            assert sum(cell.planned for cell in cells) == expected
            assert all(cell.planned <= cell.available for cell in cells)


def test_demand_by_due_date_shows_the_hours_that_are_missing():
    """Both orders are due on Monday. They need 9 h of turning, and the day has 8."""
    plan = numbered_plan()
    line = Timeline(plan.instance, plan.schedule)
    planned, needed = (load(line, Per.MACHINE, False, by_due_date) for by_due_date in (False, True))
    assert [cell.planned for cell in planned.rows["Lathe"]] == [8000, 1000] and planned.shortest() is None
    assert [cell.planned for cell in needed.rows["Lathe"]] == [9000, 0]
    assert (needed.shortest(), needed.missing("Lathe", 0), needed.missing("Lathe", 1)) == (
        ("Lathe", 0),
        1000,
        0,
    )
