from dataclasses import replace

import pytest
from PySide6.QtCore import QSize

from core.model.objective import MAKESPAN
from core.model.project import Plan
from core.model.schedule import Schedule
from core.model.settings import Settings
from core.planning.changes.events import cancel_job
from core.planning.progress.recording import set_now
from core.solver.run import solve
from fjsp_desktop.export.chart import chart_image
from fjsp_desktop.export.printing import save_report
from fjsp_desktop.export.report import Report
from fjsp_desktop.gantt.layout.bars import Kind
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.widget.tooltips import describe
from fjsp_desktop.results.headlines import headlines
from fjsp_desktop.results.study import Options, study
from tests.support.plans import plain_plan
from tests.support.shops import random_plant, random_shop
from tests.support.solved import solved_works

QUICK = Settings(generations=1, threads=1)


def show_in_every_way(plan, baseline, folder):
    for options in (Options(critical=True), Options(by_job=True, baseline=baseline)):
        found = study(plan, options, live=False)
        layout, scene = found.layout, Scene(found.layout, job=0, emphasis=found.emphasis)
        drawn = {bar.item for bar, work in zip(layout.bars, layout.is_operation, strict=True) if work}
        assert drawn == set(plan.schedule.operations)
        assert all(bar.start <= bar.end and describe(layout, bar)[0] for bar in layout.bars)
        assert not chart_image(scene, QSize(600, 300)).isNull()
    lines = headlines(plan, found.figures, MAKESPAN, 0)
    assert save_report(None, Report(scene, found.figures, lines), folder / "report.pdf")


@pytest.mark.parametrize("seed", range(10, 18))
def test_a_random_shop_replanned_halfway_can_be_shown(qapp, tmp_path, seed):
    shop = random_shop(seed)
    first = solve(shop, QUICK).schedule
    later = cancel_job(set_now(shop, first, round(first.makespan / 2)), shop.jobs[0].name)
    show_in_every_way(
        Plan(later, solve(later, QUICK, start_from=first).schedule), Plan(shop, first), tmp_path
    )


@pytest.mark.parametrize("seed", range(6))
def test_ovens_overlap_and_holds_can_be_shown(qapp, tmp_path, seed):
    show_in_every_way(solved_works(seed), solved_works(seed), tmp_path)


def test_a_plan_with_nothing_left_in_it_can_be_shown(qapp, tmp_path):
    shop = plain_plan().instance
    shop = replace(shop, jobs=[replace(job, cancelled=True) for job in shop.jobs])
    show_in_every_way(Plan(shop, Schedule(0, ())), plain_plan(), tmp_path)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_plant_replanned_halfway_can_be_shown_and_its_figures_add_up(qapp, tmp_path, seed):
    shop = random_plant(seed)
    first = Plan(shop, solve(shop, QUICK).schedule)
    later = set_now(shop, first.schedule, round(first.schedule.makespan / 2))
    show_in_every_way(Plan(later, solve(later, QUICK, start_from=first.schedule).schedule), first, tmp_path)
    found = study(first, Options(), live=False)
    layout, totals = found.layout, found.figures
    for row in (row for row in totals.machines if not row.outside):
        items = [item for item in first.schedule.operations if item.machine == row.name]
        work = [
            layout.timeline.shop.work(layout.timeline.jobs[i.job], layout.routing(i), i.machine, i.worker)
            for i in items
        ]
        own = (layout.kind == Kind.WORK) & (layout.lane == layout.machine_lane[row.name])
        assert row.use * row.available == pytest.approx(sum(each.length for each in work) / 1000)
        assert row.use * row.available == pytest.approx((layout.end - layout.start)[own].sum())
        assert row.working + row.setup + row.idle == pytest.approx(1)
    assert all(0 <= row.use <= 1 for row in (*totals.workers, *totals.tools))
    assert all(row.agv_waiting <= row.waiting for row in totals.jobs)
