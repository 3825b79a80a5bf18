"""Chances in the window, and the two questions on the Shop page."""

from dataclasses import replace

from core import Instance, Job, Machine, Operation, Schedule, ScheduledOperation
from core.model.instance import Actual
from core.model.project import Plan
from fjsp_desktop.editors.pages.shop import ShopPage
from fjsp_desktop.gantt.widget.tooltips import describe_job
from tests.support.workbench import Bench


def three_orders():
    dues = {"tight": 110, "roomy": 5000, "late": 50}
    jobs = [Job(name, [Operation({name: 100})], due=due) for name, due in dues.items()]
    bars = [ScheduledOperation(name, 1, name, 0, 100) for name in dues]
    return Plan(Instance([Machine(name) for name in dues], jobs), Schedule(100, bars))


def shop_page(qtbot, bench):
    bench.page = ShopPage(bench.document)
    qtbot.addWidget(bench.page)
    bench.page.show()
    return bench.page.variation_form


def titles(bench):
    model = bench.workbench.results.jobs.model()
    return [column.title for column in bench.workbench.results.jobs.source.columns[: model.columnCount()]]


def test_one_answer_brings_the_chances_and_the_orders_at_risk(qtbot):
    bench = Bench(qtbot, three_orders())
    assert "On-time chance" not in titles(bench) and bench.figure("At risk") is None
    questions = shop_page(qtbot, bench)
    questions.variation.setCurrentIndex(at := questions.variation.findData(0.25))
    questions.variation.activated.emit(at)
    assert bench.project.instance.variation == 0.25 and not bench.project.plan_is_out_of_date
    qtbot.waitUntil(lambda: bench.figure("At risk") == "1", timeout=200_000)
    assert {"On-time chance", "Likely finish", "Safe finish"} <= set(titles(bench))
    assert describe_job(bench.chart.scene.layout, 0)[-1].startswith("Chance of being on time: 70%")
    bench.workbench.chart_area.find_bar.at_risk.setChecked(True)
    assert [bar.job for bar in bench.workbench.presenter.found.operations] == ["tight"]
    bench.document.undo_stack.undo()
    assert bench.figure("At risk") is None and bench.workbench.presenter.found is None
    bench.document.undo_stack.redo()
    qtbot.waitUntil(lambda: bench.figure("At risk") == "1")


def test_just_in_time_shifts_the_plan_and_cuts_the_stock(qtbot):
    bench = Bench(qtbot, three_orders())
    questions = shop_page(qtbot, bench)
    assert bench.figure("Time in stock") == "3 d"
    questions.just_in_time.click()
    assert bench.slot("roomy", 1) == ("roomy", 5000 - 48 * 60 - 100, 5000 - 48 * 60)
    assert bench.figure("Time in stock") == "2 d"
    questions.just_in_time.click()
    assert bench.slot("roomy", 1) == ("roomy", 0, 100)


def test_reported_times_suggest_the_answer_and_a_shop_without_due_dates_is_not_asked(qtbot):
    bench = Bench(qtbot, three_orders())
    questions = shop_page(qtbot, bench)
    done = [
        Job(f"J{at}", [Operation({"late": 100}, actual=Actual("late", 200 * at, 200 * at + 71 + 3 * at))])
        for at in range(21)
    ]
    shop = replace(bench.project.instance, now=5000)
    bench.document.edit("", replace(shop, jobs=[*shop.jobs, *done]))
    qtbot.waitUntil(questions.use.isVisible)
    questions.use.click()
    assert bench.project.instance.variation == 0.25
    bench.document.edit("", replace(shop, jobs=done))
    assert not questions.isVisible()
