"""A shop is typed, or pasted with its headings, as it would be in a spreadsheet."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtWidgets import QApplication

from core.model.instance import Instance, Job, Machine, Operation, Transport
from core.model.project import Project
from core.model.validation import validate
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.editors.dialogs import ask_holiday
from fjsp_desktop.editors.grid.clipboard import read_block
from fjsp_desktop.editors.grid.headed_blocks import pasted_by_headings
from fjsp_desktop.editors.sheets.hours import Downtime
from fjsp_desktop.editors.sheets.jobs import Jobs
from fjsp_desktop.editors.sheets.routings import JobRoutings
from fjsp_desktop.editors.sheets.setups import Setups
from fjsp_desktop.editors.sheets.sheet import Refusal
from fjsp_desktop.editors.sheets.travel import Travel
from tests.fjsp_desktop.editors.test_tables import go_to, in_next_dialog, type_keys

NEW = Instance([Machine("M1"), Machine("M2"), Machine("M3")], [])
TWO_JOBS = replace(NEW, jobs=[Job(name, [Operation({"M1": 1})], family=name.lower()) for name in "AB"])


def routings(shop):
    return {job.name: [dict(step.times) for step in job.operations] for job in shop.jobs}


def paste(sheet, text):
    return pasted_by_headings(sheet, read_block(text.replace("|", "\t")), 0)


def with_places(*names):
    empty = [[0 if origin == to else None for to in names] for origin in names]
    return Instance([Machine(name) for name in names], [], transport=Transport(names, empty))


@pytest.mark.parametrize(
    ("keys", "first"),
    [
        ("J1\t\t3\t4\t\n", {"M1": 3, "M2": 4}),
        ("J1\t\t3\t\n", {"M1": 3}),
        ("J1\t\t3\t4\t5\n", {"M1": 3, "M2": 4, "M3": 5}),
        ("J1\t\t3\t4\t5\t\n", {"M1": 3, "M2": 4, "M3": 5}),
    ],
)
def test_enter_after_tabs_starts_the_next_row(qtbot, window, keys, first):
    window.session.new()
    type_keys(qtbot, f"{keys}J2\t\t7\n")
    assert routings(window.document.instance) == {"J1": [first], "J2": [{"M1": 7}]}


def test_enter_leaves_an_empty_last_cell_and_edits_a_filled_one(qtbot, window):
    window.session.new()
    type_keys(qtbot, "J1\t\t3\nJ2\t\t\t\t5\n")
    view = go_to(window, window.tables.routings, 0, 4)
    type_keys(qtbot, "\n")
    assert (view.currentIndex().row(), view.currentIndex().column()) == (1, 0)
    go_to(window, window.tables.routings, 1, 4)
    type_keys(qtbot, "\n6\n")
    assert routings(window.document.instance)["J2"] == [{"M3": 6}]


def test_tabbing_through_the_travel_matrix_renames_no_machine(qtbot, window):
    window.document.reset(Project(replace(with_places("M1", "M2"), transport=None)))
    window.tables.open_page(window.tables.transport)
    window.tables.transport.used.click()
    type_keys(qtbot, "0\t3\t4\t")
    assert window.document.instance.transport == Transport(("M1", "M2"), ((0, 3), (4, 0)))


def test_routings_for_ten_machines_are_pasted_into_a_new_shop_in_one_step(window):
    window.session.new()
    names = [f"M{number}" for number in range(1, 11)]
    lines = [["Job", "Operation", *names], ["J1", "Cut", *"123456789", "-"], ["", "Drill", *[""] * 9, "7"]]
    QApplication.clipboard().setText("".join("\t".join(line) + "\r\n" for line in lines))
    pane = window.tables.routings.pane
    pane.view.paste()
    shop = window.document.instance
    assert [machine.name for machine in shop.machines] == names and validate(shop) == []
    assert routings(shop) == {"J1": [{f"M{time}": time for time in range(1, 10)}, {"M10": 7}]}
    assert pane.warning.text() == "New machines: M4, M5, M6, M7, M8, M9, M10."
    window.document.undo_stack.undo()
    assert window.document.instance == NEW


@pytest.mark.parametrize(
    "text",
    [
        "Job|Operation|Mill|Lathe\nJ1|Cut|2|3",
        "工件|工序|Mill|Lathe\nJ1|1|2|3",
        "|Mill|Lathe|\nJ1|2|3|\n|||",
        "order|Step|Process|Mill|Lathe\nJ1|10|Cut|2|3",
    ],
)
def test_a_blocks_own_machines_replace_those_of_a_new_shop(text):
    shop = paste(JobRoutings(NEW), text)
    assert [machine.name for machine in shop.machines] == ["Mill", "Lathe"]
    assert routings(shop) == {"J1": [{"Mill": 2, "Lathe": 3}]}


def test_times_go_under_their_own_machines_in_the_grid_and_the_list():
    for as_list in (False, True):
        shop = paste(JobRoutings(TWO_JOBS, as_list=as_list), "M3|m1\n5|6\n7|8")
        assert routings(shop) == {"A": [{"M1": 6, "M3": 5}], "B": [{"M1": 8, "M3": 7}]}


@pytest.mark.parametrize("corner", ["", "From \\ to", "min"])
@pytest.mark.parametrize(("a", "b"), [("M1", "M2"), ("101", "102")])
def test_a_travel_matrix_goes_in_by_name(corner, a, b):
    shop = paste(Travel(with_places(a, b)), f"{corner}|{b}|{a}\n{b}|0|4\n{a}|3|-")
    assert shop.transport == Transport((a, b), ((0, 3), (4, 0)))


def test_a_travel_matrix_brings_its_station():
    sheet = Travel(with_places("M1", "M2"))
    shop = paste(sheet, "|LU|M1|M2\nLU||1|2\nM1|3||4\nM2|5|6|")
    assert shop.transport == Transport(("M1", "M2", "LU"), ((0, 4, 3), (6, 0, 5), (1, 2, 0)))
    assert sheet.warnings == ["New places: LU."]


def test_jobs_and_setups_go_by_name_and_fill_hidden_columns():
    shop = paste(Jobs(TWO_JOBS), "Order|Qty\nB|20\nC|5\nA|10")
    assert [(job.name, job.quantity) for job in shop.jobs] == [("A", 10), ("B", 20), ("C", 5)]
    assert paste(Setups(TWO_JOBS, 0), "|b|a\nb||7\na|9|").machines[0].setups == {"a": {"b": 9}, "b": {"a": 7}}


@pytest.mark.parametrize(
    ("sheet", "text"),
    [
        (Travel(with_places("1", "2", "3")), "|2|3\n2||2\n3|2|"),
        (Travel(with_places("M1", "M2")), "M1||3\nM2|4|"),
        (JobRoutings(NEW), "J1|M1|3\nJ1|M2|4"),
        (JobRoutings(NEW), "J1|Cut\nJ1|Drill"),
        (JobRoutings(NEW), "-|-\n3|4"),
    ],
)
def test_a_first_row_of_data_is_not_taken_for_headings(sheet, text):
    assert paste(sheet, text) is None


@pytest.mark.parametrize(
    ("sheet", "text", "reason"),
    [
        (JobRoutings(NEW), "Job|M1|Qty\nJ1|3|10", 'no column "Qty"'),
        (JobRoutings(NEW), "Job|M1|M1\nJ1|3|10", 'stand for "M1"'),
        (JobRoutings(NEW), "Job|M1|M9\nJ1|3|1\nJ1|3|1o", "Row 2 of what was pasted, M9"),
        (Travel(with_places("M1", "M2")), "|M1|M2\nM1|0|1\nM22|1|0", 'no row "M22"'),
        (Jobs(TWO_JOBS), "Job|Quantity\nA|1\nA|2", 'two rows for "A"'),
    ],
)
def test_a_block_that_does_not_fit_says_why(sheet, text, reason):
    with pytest.raises(Refusal, match=reason):
        paste(sheet, text)


def test_a_holidays_end_follows_its_beginning(window, small_shop):
    in_next_dialog(lambda dialog: dialog.findChildren(MomentEdit)[0].set_moment(datetime(2027, 5, 1)))
    shop = replace(small_shop, start=datetime(2027, 1, 11, 6))
    assert ask_holiday(window, shop) == (datetime(2027, 5, 1), datetime(2027, 5, 2))


def test_a_downtime_that_is_moved_past_its_end_keeps_its_length():
    shop = Instance([Machine("M1", downtime=[(60, 180)])], [], start=datetime(2027, 1, 11, 6))
    moved = Downtime(shop, 0).write([(0, 0, "2027-02-01 08:00")])
    assert moved.machines[0].downtime == ((datetime(2027, 2, 1, 8), datetime(2027, 2, 1, 10)),)
    assert Downtime(shop, 0).write([(0, 0, "90")]).machines[0].downtime == ((90, 180),)


def test_show_all_options_stays_with_its_shop(window, open_window, user, tmp_path):
    window.tables.everything.click()
    user.files = [tmp_path / "shop.json"]
    assert window.session.save()
    QApplication.processEvents()
    window.session.open_sample("three-by-three")
    QApplication.processEvents()
    assert not window.tables.everything.isChecked()
    later = open_window()
    assert not later.tables.everything.isChecked()
    assert later.session.open(tmp_path / "shop.json") and later.tables.everything.isChecked()
