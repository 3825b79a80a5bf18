"""Whatever moves the present says how far, and a typed clock time comes back as typed."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from openpyxl import load_workbook
from PySide6.QtWidgets import QCheckBox, QLabel

from core.formats.export.plan_files import save_plan_tables
from core.model.project import Plan
from fjsp_desktop.common.moments import MomentEdit, format_moment, moment_units
from fjsp_desktop.gantt.layout.times import Times
from tests.support.plans import plain_plan
from tests.support.workbench import Bench, answering, enter

START = datetime(2020, 1, 6, 6)
BY_25 = (
    "The present time moves forward by 25 min. 2 more operations count as finished. "
    "1 operation now counts as running."
)


def in_hours():
    plan = plain_plan()
    return Plan(replace(plan.instance, time_unit="h", start=START), plan.schedule)


def advance_line(dialog):
    return dialog.findChild(QLabel, "advance").text()


@pytest.mark.parametrize(
    "command", ["Set the present time", "Add a breakdown", "Start the next period", "Replan from now"]
)
def test_a_command_says_how_far_it_moves_the_present_before_and_after(qtbot, command):
    bench, lines = Bench(qtbot, plain_plan(), engine=True), []

    def fill(dialog):
        lines.append(advance_line(dialog))
        dialog.findChild(MomentEdit).set_moment(25)
        lines.append(advance_line(dialog))
        enter(dialog)

    answering(fill)
    bench.run(command)
    qtbot.waitUntil(lambda: not bench.runner.running, timeout=30_000)
    assert lines == ["The present time does not change.", BY_25] and bench.said.startswith(BY_25)


def test_marking_later_work_says_what_else_it_marks(qtbot):
    bench, lines = Bench(qtbot, plain_plan(), engine=True), []
    bench.click("Mill", 40)
    answering(lambda dialog: (lines.append(advance_line(dialog)), enter(dialog)))
    bench.press("F")
    assert (
        lines
        == ["The present time moves forward by 50 min. 5 more operations count as finished."]
        == [bench.said]
    )
    bench.click("Lathe", 20)
    bench.press("N")
    assert bench.said.startswith("2 operations no longer count as started.")


def test_a_breakdown_is_proposed_at_the_present_whatever_is_selected(qtbot):
    bench = Bench(qtbot, plain_plan(), engine=True)
    bench.click("Mill", 40)
    answering(enter)
    bench.press("Ctrl+B")
    shop = bench.project.instance
    assert shop.machines[1].downtime == ((0, 10),) and not shop.now
    assert not any(step.actual for job in shop.jobs for step in job.operations)


def test_the_line_follows_a_date_while_it_is_typed(qtbot):
    bench, seen = Bench(qtbot, in_hours()), []

    def fill(dialog):
        begin, end = dialog.findChildren(MomentEdit)
        begin.field.setFocus()
        begin.field.setSelectedSection(begin.field.Section.YearSection)
        qtbot.keyClicks(begin.field, "2020-01-06 23:59")
        qtbot.waitUntil(lambda: "moves forward by 17 h 59 min" in advance_line(dialog), timeout=30_000)
        dialog.findChild(QCheckBox).click()
        qtbot.waitUntil(lambda: "does not change" in advance_line(dialog))
        seen.append(end.field.text())

    answering(fill)
    bench.press("Ctrl+B")
    assert seen == ["2020-01-07 03:59"]


def test_every_minute_of_a_shop_in_hours_comes_back_as_typed(qtbot):
    shop = in_hours().instance
    qtbot.addWidget(field := MomentEdit(shop))
    for typed in (START + timedelta(hours=17, minutes=minute) for minute in range(60)):
        units = moment_units(typed, shop)
        field.set_moment(units)
        assert field.field.text() == format_moment(units, shop) == f"{typed:%Y-%m-%d %H:%M}"
        assert Times(shop).moment(units) == f"Mon 6 Jan {typed:%H:%M}"


def test_the_next_period_of_a_shop_in_hours_starts_at_the_typed_minute(qtbot, tmp_path):
    plan, typed = in_hours(), datetime(2020, 1, 6, 23, 59)
    jobs = [replace(job, due=datetime(2020, 1, 9, 14, 0, 31)) for job in plan.instance.jobs]
    bench = Bench(qtbot, replace(plan, instance=replace(plan.instance, jobs=jobs)), engine=True)
    answering(lambda dialog: (dialog.findChild(MomentEdit).set_moment(typed), enter(dialog)))
    bench.run("Start the next period")
    save_plan_tables(bench.project.plan, tmp_path / "plan.xlsx")
    first = list(load_workbook(tmp_path / "plan.xlsx")["Jobs"].values)[1]
    assert bench.project.instance.start == first[2] == typed and first[4] == jobs[0].due


def test_a_field_left_alone_gives_back_a_time_finer_than_it_shows(qtbot):
    qtbot.addWidget(field := MomentEdit(replace(plain_plan().instance, start=START), 12.34))
    assert (field.field.text(), field.units()) == ("2020-01-06 06:12:20", 12.34)
