from dataclasses import replace

from PySide6.QtCore import Qt, QThread
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from core.analysis.figures import figures
from core.analysis.order_states import OrderState
from core.model.instance import Instance, Job, Machine, Operation
from core.model.objective import TARDINESS
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from fjsp_desktop.results import presenter
from fjsp_desktop.results.headlines import headlines
from fjsp_desktop.results.table import RowTable
from fjsp_desktop.results.tables import result_tables
from tests.support.plans import plain_plan, rich_plan
from tests.support.plants import plant_plan
from tests.support.workbench import LEFT, Bench


def cells(table):
    model = table.model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def queue(count, begin=0):
    jobs = [Job(f"J{n}", [Operation({"M": 1})]) for n in range(count)]
    operations = [
        ScheduledOperation(job.name, 1, "M", begin + n, begin + n + 1) for n, job in enumerate(jobs)
    ]
    return Plan(Instance([Machine("M")], jobs), Schedule(begin + count, operations))


def test_the_strip_shows_only_figures_that_the_shop_has(qtbot):
    bench = Bench(qtbot, plain_plan())
    shown = [bench.figure(name) for name in ("Makespan", "Late jobs", "Machine use", "AGV use")]
    assert shown == ["50 min", "1 of 1", "47%", None]


def test_the_gap_is_to_the_bound_and_optimal_when_met(qtbot):
    assert Bench(qtbot, queue(10, begin=2)).figure("Room to improve") == "up to 2 min"
    assert Bench(qtbot, queue(10)).figure("Room to improve") == "None"
    assert Bench(qtbot, queue(10, begin=20)).figure("Room to improve") is None


def test_for_due_dates_the_bound_is_the_lateness_that_no_plan_can_avoid():
    plan = plain_plan()
    totals = figures(plan.instance, plan.schedule)
    lines = [headlines(plan, totals, TARDINESS, bound)[1] for bound in (0, 2, 5)]
    assert {line.caption for line in lines} == {"Total lateness"}
    assert [(line.value, line.note) for line in lines] == [
        ("5 min", "all late orders added up"),
        ("5 min", "2 min is unavoidable"),
        ("5 min", "no plan is less late"),
    ]


def test_lateness_that_is_all_in_the_past_says_so():
    plan = plain_plan()
    totals = figures(plan.instance, plan.schedule)
    shaft, gear, hub = totals.jobs
    finished = replace(gear, state=OrderState.FINISHED)
    totals = replace(totals, jobs=(shaft, finished, replace(hub, lateness=-1)))
    late, total = headlines(plan, totals, TARDINESS, 5)[:2]
    assert (late.value, total.value, total.note) == ("0 of 1", "5 min", "finished orders only")


def test_late_orders_come_first_and_lots_stay_with_their_order(qtbot):
    plan = plant_plan()
    bench = Bench(qtbot, replace(plan, instance=replace(plan.instance, jobs=plan.instance.jobs[::-1])))
    rows = cells(bench.workbench.results.jobs)
    assert [(row[0], row[4], row[1]) for row in rows] == [
        ("Shaft (2 lots)", "–", "10 min late"),
        ("Shaft/2", "Shaft", "10 min late"),
        ("Shaft/1", "Shaft", "10 min early"),
        ("Pump", "–", "1 d early"),
    ]
    assert bench.workbench.chart_area.strip.lines[0].value == "1 of 2"


def test_a_shop_gets_tables_only_for_what_it_has(qtbot):
    def offered(bench):
        tabs = bench.workbench.results.tabs
        return [tabs.tabText(at) for at in range(tabs.count()) if tabs.isTabVisible(at)]

    assert offered(Bench(qtbot, plain_plan())) == ["Jobs", "Machines"]
    bench = Bench(qtbot, plant_plan())
    tables = bench.workbench.results.tables
    assert offered(bench) == ["Jobs", "Machines", "Centres", "Workers", "Tools"]
    assert cells(tables["machines"])[1] == ["Hardening", "–", "2", "–", "–", "–", "–", "up to 2 at once"]
    assert cells(tables["workers"]) == [["Setter", "3", "5 h 30 min", "30%", "70%"]]


def test_tables_per_job_machine_and_agv(qtbot):
    bench = Bench(qtbot, rich_plan())
    results = bench.workbench.results
    assert cells(results.jobs)[0][1:4] == ["2 h 40 min late", "Tue 12 Jan 07:00", "Tue 12 Jan 09:40"]
    # 700 minutes of shifts by the end: 600 worked, 60 setting up.
    assert cells(results.tables["machines"])[0] == ["车床", "2", "11 h 40 min", "86%", "9%", "6%"]
    assert cells(results.tables["vehicles"]) == [["AGV 1", "3", "7%", "2%", "90%"]]


def test_a_table_sorts_by_value_lights_a_job_and_copies(qtbot):
    bench = Bench(qtbot, plain_plan())
    table = bench.workbench.results.jobs
    table.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    assert [row[0] for row in cells(table)] == ["Gear", "Hub", "Shaft"]
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(1, 0)).center())
    assert bench.chart.highlighted_job == "Hub"
    QTest.keySequence(table, "Ctrl+C")
    assert QGuiApplication.clipboard().text().splitlines()[1].startswith("Hub\t–\t–\t40\t30")


def test_an_edit_marks_the_plan_out_of_date_until_it_is_undone(qtbot):
    bench = Bench(qtbot, plain_plan())
    bench.document.edit("", replace(bench.project.instance, jobs=bench.project.instance.jobs[:1]))
    assert bench.chart.scene.out_of_date and bench.workbench.chart_area.scene_for_export().out_of_date
    assert len(bench.chart.scene.layout.jobs) == 3
    bench.press("Ctrl+Z")
    assert not bench.chart.scene.out_of_date


def test_the_critical_path_stands_out_and_the_bottleneck_is_named(qtbot):
    bench = Bench(qtbot, plain_plan())
    bench.press("Ctrl+9")
    scene = bench.chart.scene
    lit = {
        (bar.item.job, bar.item.step) for bar, on in zip(scene.layout.bars, scene.bright(), strict=True) if on
    }
    assert lit == {("Shaft", 1), ("Gear", 1), ("Gear", 2)}
    assert "Lathe" in bench.said


def test_large_live_plans_are_studied_on_another_thread_and_the_newest_wins(qtbot, monkeypatch):
    bench, threads, study = Bench(qtbot, plain_plan()), [], presenter.study
    monkeypatch.setattr(presenter, "study", lambda *a: threads.append(QThread.isMainThread()) or study(*a))
    for begin in (30, 20, 10):
        bench.runner.live_plan.emit(queue(500, begin))
    qtbot.waitUntil(lambda: bench.figure("Makespan") == "510 min")
    assert threads == [False, False]
    bench.runner.running_changed.emit(False)
    assert bench.figure("Makespan") == "50 min"


def test_the_finish_is_in_view_in_a_narrow_panel_and_dragged_widths_stay(qtbot):
    plan, table = plant_plan(), RowTable("Jobs")
    content = result_tables(plan, figures(plan.instance, plan.schedule))["jobs"]
    qtbot.addWidget(table)
    table.show()
    table.resize(2000, 200)
    long_name = content.columns[0]._replace(words=lambda row: f"Works order for {row.name} (3 lots)")
    table.fill([long_name, *content.columns[1:]], content.rows)
    assert table.source.columns[3].title == "Finish"
    roomy = [table.columnWidth(at) for at in range(4)]
    for lack in (10, 60):
        table.resize(sum(roomy) - lack + table.verticalScrollBar().sizeHint().width(), 100)
        qtbot.waitUntil(lambda: table.viewport().width() < sum(roomy))
        assert table.columnViewportPosition(4) <= table.viewport().width()
        assert all(table.columnWidth(at) >= table.sizeHintForColumn(at) for at in (1, 2, 3))
    assert cells(table)[0][0] in table.source.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    table.resize(2000, 200)
    assert [table.columnWidth(at) for at in range(4)] == roomy
    table.setColumnWidth(0, 400)
    table.resize(sum(roomy), 200)
    assert table.columnWidth(0) == 400
