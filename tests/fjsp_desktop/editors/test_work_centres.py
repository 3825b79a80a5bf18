"""The page of work centres, and the other ways to give an imported shop its machines and hours."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from core.formats.importer import import_files
from core.model.capabilities import Capabilities
from core.model.changes.working_time import SHIFT_PRESETS, WORKING_DAYS, holidays
from core.model.instance import Instance, Job, Machine, Operation
from core.model.project import Project
from core.update.last_export import remember_export
from fjsp_desktop.editors import dialogs
from fjsp_desktop.editors.pages.machines import MachinesPage
from fjsp_desktop.editors.sheets.jobs import Jobs
from fjsp_desktop.editors.sheets.machines import Machines
from fjsp_desktop.editors.work_centres_dialog import is_bare_export
from tests.support.imports import read, text_file
from tests.support.workbench import answering, enter

EXPORT = """
    Job,Step,Work centre,Time (h),Outside,Lead days,Due
    A,10,SAW,4,N,,2027-03-12
    A,20,PLATE,0,Y,4,2027-03-12
    B,10,MILL,6,N,,2027-03-15
    """
TWO = SHIFT_PRESETS["two"].shifts
HOLIDAY = datetime(2027, 3, 8), datetime(2027, 3, 9)


@pytest.fixture
def project(tmp_path):
    reading = import_files([text_file(tmp_path, EXPORT)], {"start": "2027-03-04T06:00", "shifts": "always"})
    return remember_export(Project(reading.instance, import_profile=reading.profile), reading)


@pytest.fixture
def page(window, project):
    window.document.reset(project)
    return window.findChild(MachinesPage)


def hours(instance):
    return {machine.name: machine.shifts for machine in instance.machines}


def test_the_first_import_asks_for_the_machines(window, project, tmp_path, monkeypatch):
    monkeypatch.setattr("fjsp_desktop.importing.dialog.ask_import", lambda *given, **more: project)
    monkeypatch.setattr(dialogs, "ask_holiday", lambda *given: HOLIDAY)

    def describe(dialog):
        assert [row.work.text() for row in dialog.rows.values()] == ["4 h", "6 h", "96 h"]
        for count in "23":
            QTest.keyClicks(dialog.focusWidget(), count)
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
        for _step in range(2):
            QTest.keyClick(dialog.all_shifts, Qt.Key.Key_Down)
        dialog.add_holiday()
        enter(dialog)

    answering(describe)
    window.session.open(text_file(tmp_path, EXPORT))
    shop = window.document.instance
    assert hours(shop) == {
        **dict.fromkeys(["SAW 1", "SAW 2", "MILL 1", "MILL 2", "MILL 3"], TWO),
        "PLATE": (),
    }
    assert holidays(shop) == [HOLIDAY] and shop.machines[-1].downtime == ()
    assert window.document.project.import_profile.answers["shifts"] == "two"


def test_the_papers_shop_sees_nothing_of_it(window, tmp_path):
    reading = import_files([text_file(tmp_path, "Job,Op,M1,M2\nJ1,1,3,4\nJ1,2,-,2\n")])
    assert not is_bare_export(remember_export(Project(reading.instance), reading))
    assert not window.findChild(MachinesPage).work_centres.isVisible()


def test_the_page_changes_a_count_and_the_lead_time_later_in_one_undo_step(page, project):
    def change(dialog):
        dialog.rows["SAW"].count.setValue(2)
        dialog.rows["PLATE"].choose("working")
        dialog.rows["PLATE"].lead_days.setValue(3)
        dialog.ok.click()

    answering(change)
    page.work_centres.trigger()
    shop = page.document.instance
    assert hours(shop) == {"SAW 1": (), "SAW 2": (), "MILL": (), "PLATE": WORKING_DAYS}
    assert shop.jobs[0].operations[1].fixed == 72
    described = page.document.project
    answering(lambda dialog: dialog.ok.click())
    page.work_centres.trigger()
    assert page.document.project == described
    page.document.undo_stack.undo()
    assert page.document.instance == project.instance


def test_two_shifts_for_every_machine_leave_outside_work_its_days(page):
    page.pane.view.selectAll()
    presets = page.shifts.tools.actions()[0].menu().actions()
    next(action for action in presets if action.data() == "two").trigger()
    assert hours(page.document.instance) == {"SAW": TWO, "MILL": TWO, "PLATE": ()}


def test_tomorrows_orders_can_use_a_copy_of_a_machine(project, tmp_path):
    shop, _rows = Machines(project.instance).duplicate([0])
    later = read(text_file(tmp_path, EXPORT + "C,10,SAW,1,N,,2027-03-15\n"), into=shop)
    can = Capabilities(later)
    assert [can.machines_for(later.jobs[at].operations[0]) for at in (0, 2)] == [["SAW 1", "SAW 2"]] * 2


def test_in_the_papers_shop_a_copy_is_one_more_choice():
    shop = Instance([Machine("M1"), Machine("M2")], [Job("J1", [Operation({"M1": 3, "M2": 4})])])
    shop, _rows = Machines(shop).duplicate([0])
    assert shop.jobs[0].operations[0].times == {"M1": 3, "M2": 4, "M1 (2)": 3}


def test_a_typed_due_date_means_what_an_imported_one_means(project):
    blank = replace(project.instance, jobs=[replace(job, due=None) for job in project.instance.jobs])
    sheet = Jobs(blank, True)
    column = next(column for column in sheet.columns if column.title == "Due")
    assert column.write(sheet.rows[0], "12.03.2027").item.due == project.instance.jobs[0].due
