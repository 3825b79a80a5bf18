from datetime import datetime
from threading import current_thread, main_thread

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QCheckBox, QFileDialog, QPushButton, QTableView

from core.formats import importer
from core.formats.files import load
from core.formats.profiles import save_profile
from fjsp_desktop.importing.dialog import ImportDialog, ask_import
from fjsp_desktop.importing.guess_box import GuessBox
from tests.support.imports import ERP_FILES, PLANNER_FILES, SAMPLES, minutes, routings, text_file

SHOP = load(PLANNER_FILES / "shop.json")


@pytest.fixture
def preview(qtbot):
    def show(path, into=None):
        dialog = ImportDialog(None, path, into)
        qtbot.addWidget(dialog)
        dialog.show()
        qtbot.waitUntil(lambda: not dialog.busy)
        return dialog

    return show


def box(dialog, key):
    return [each for each in dialog.findChildren(GuessBox) if each.objectName().startswith(key)][-1]


def press(qtbot, dialog, key, button):
    qtbot.keyClick(box(dialog, key), button)
    qtbot.waitUntil(lambda: not dialog.busy)


def test_a_guess_is_stated_and_can_be_corrected(preview, qtbot):
    dialog = preview(PLANNER_FILES / "wide-999.tsv")
    assert routings(dialog.instance) == routings(SHOP)
    assert box(dialog, "cannot").currentText() == "999" and "3 jobs, 9 operations" in dialog.outcome.text()
    press(qtbot, dialog, "cannot", Qt.Key.Key_Up)
    assert dialog.instance.jobs[0].operations[0].times["M4"] == 999


def test_a_column_can_be_left_out(preview, qtbot):
    dialog = preview(PLANNER_FILES / "bad-word.csv")
    assert not dialog.ok.isEnabled() and "Row 3, column M1" in dialog.findings.text()
    press(qtbot, dialog, "column:bad-word!C", Qt.Key.Key_End)
    assert dialog.ok.isEnabled() and routings(dialog.instance) == [[{1: 5}, {1: 3}]]


def test_questions_are_answered_in_turn(preview, qtbot, tmp_path):
    dialog = preview(text_file(tmp_path, "Job,Due\nJ2,03/02/2027 10:00\n"), SHOP)
    assert dialog.instance is None and box(dialog, "date_order").currentIndex() == -1
    press(qtbot, dialog, "date_order", Qt.Key.Key_Down)
    qtbot.keyClicks(box(dialog, "start"), "2027-01-11 06:00")
    press(qtbot, dialog, "start", Qt.Key.Key_Return)
    press(qtbot, dialog, "shifts", Qt.Key.Key_Down)
    assert dialog.isVisible()
    assert (dialog.instance.start, dialog.instance.jobs[1].due) == (
        datetime(2027, 1, 11, 6),
        datetime(2027, 2, 3, 10),
    )
    assert dialog.instance.transport == SHOP.transport


def test_a_question_about_a_column_stands_with_the_others(preview, qtbot, tmp_path):
    text = "Job,Op,M1,M2,Scrap\nA,1,3,-,1\nA,2,-,4,2\nB,1,5,-,1\nB,2,-,6,2\n"
    dialog = preview(text_file(tmp_path, text))
    assert dialog.instance is None and "1 question is open" in dialog.status.text()
    qtbot.keyClick(box(dialog.findings, "column:shop!E"), Qt.Key.Key_End)
    qtbot.waitUntil(lambda: not dialog.busy)
    assert [machine.name for machine in dialog.instance.machines] == ["M1", "M2"]


def test_a_second_file_is_added(preview, qtbot, tmp_path):
    dialog = preview(PLANNER_FILES / "wide-dashes.csv")
    dialog.add_file(text_file(tmp_path, "Job,Qty\nJ3,4\n"))
    dialog.correct("basis", "piece")
    dialog.correct("bad_rows", "fill")
    qtbot.waitUntil(lambda: not dialog.busy)
    assert [job.quantity for job in dialog.instance.jobs] == [1, 1, 4]


@pytest.mark.parametrize("key", [Qt.Key.Key_Return, Qt.Key.Key_Escape])
def test_enter_imports_and_escape_cancels_and_reading_is_off_the_windows_thread(key, qtbot, monkeypatch):
    threads, read = [], importer.import_files
    monkeypatch.setattr(
        importer, "import_files", lambda *given: threads.append(current_thread()) or read(*given)
    )

    def answer():
        if (dialog := QApplication.activeModalWidget()) and not dialog.busy:
            qtbot.keyClick(dialog, key)

    timer = QTimer(interval=10, timeout=answer)
    timer.start()
    shop = ask_import(None, PLANNER_FILES / "merged-cells.xlsx")
    timer.stop()
    assert (shop and routings(shop.instance)) == (routings(SHOP) if key == Qt.Key.Key_Return else None)
    assert threads and main_thread() not in threads


EXPORT = "Job,Qty,Op,Machine,Est Run Hrs,Zx,Zy\nA,10,10,Saw,2,5,7\n"


def test_the_outcome_and_every_question_come_first_each_with_its_cells(preview, qtbot, tmp_path):
    dialog = preview(text_file(tmp_path, EXPORT))
    assert "20 h of work" in dialog.outcome.text() and "2 questions are open" in dialog.status.text()
    assert not dialog.ok.isEnabled() and not box(dialog, "header_row").isVisible()
    cells = dialog.findings.page.findChildren(QTableView)[-1].model()
    marked = [cells.index(0, at) for at in range(cells.columnCount())]
    assert [cell.data() for cell in marked if cell.data(Qt.ItemDataRole.BackgroundRole)] == ["10", "2"]
    qtbot.mouseClick(dialog.findChild(QPushButton, "other_columns:shop"), Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: not dialog.busy)
    press(qtbot, dialog, "basis", Qt.Key.Key_End)
    assert minutes(dialog.instance) == "120" and "Your answers" in dialog.findings.text()
    save_profile(dialog.reading.profile, tmp_path / "erp.json")
    later = preview(text_file(tmp_path, EXPORT.replace("2,5", "3,5"), "later.csv"))
    later.use_profile(tmp_path / "erp.json")
    qtbot.waitUntil(lambda: not later.busy)
    assert minutes(later.instance) == "180"


def test_a_file_with_due_dates_opens_with_the_goal_to_meet_them(qtbot):
    def answer():
        if (dialog := QApplication.activeModalWidget()) and not dialog.busy:
            dialog.ok.click() if dialog.instance else dialog.correct("start", "2026-12-21 06:00")

    timer = QTimer(interval=10, timeout=answer)
    timer.start()
    monday, plain = (ask_import(None, path) for path in (SAMPLES / "monday.xlsx", ERP_FILES / "status.csv"))
    timer.stop()
    assert (monday.goal.name, plain.goal.name) == ("tardiness", "makespan")
    assert len(monday.import_profile.tables) == 4


FOREIGN = (
    "Aa,Bb,Cc,Dd,Ee,Ff\nA,10,Hermle,4,7,red\nA,20,Okuma,5,1,red\nB,10,Okuma,6,9,blue\nB,20,Okuma,2,3,red\n"
)


def choose(qtbot, dialog, key, text):
    chosen = dialog.fields.page.findChild(GuessBox, key)
    chosen.setCurrentIndex(chosen.findText(text))
    chosen.activated.emit(chosen.currentIndex())
    qtbot.waitUntil(lambda: not dialog.busy)


def test_the_fields_are_asked_for_with_their_candidates(preview, qtbot, tmp_path):
    dialog = preview(text_file(tmp_path, FOREIGN))
    assert not dialog.ok.isEnabled() and box(dialog.fields.page, "time_column").currentIndex() == -1
    for header in ("Aa", "Cc", "Dd"):
        button = next(each for each in dialog.fields.page.findChildren(QPushButton) if header in each.text())
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        qtbot.waitUntil(lambda: not dialog.busy)
    assert "17 min of work" in dialog.outcome.text()
    choose(qtbot, dialog, "time_column:shop", "Ee")
    assert "20 min of work" in dialog.outcome.text()
    choose(qtbot, dialog, "more_fields", "Fixed time")
    choose(qtbot, dialog, "fixed_column:shop", "Dd")
    assert minutes(dialog.instance) == "11 > 6 | 15 > 5"
    choose(qtbot, dialog, "fixed_column:shop", "None")
    assert minutes(dialog.instance) == "7 > 1 | 9 > 3"


def test_rows_are_filtered_and_set_aside(preview, qtbot, tmp_path):
    dialog = preview(
        text_file(tmp_path, "Order,Machine,Hours,Area\nA,Saw,1,North\nB,Saw,2,South\nC,Saw,x1,North\n")
    )
    assert "1 row cannot be used" in dialog.findings.text()
    qtbot.mouseClick(dialog.findChild(QPushButton, "bad_rows:routings Hours"), Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: not dialog.busy)
    choose(qtbot, dialog, "rows", 'Only where "Area" is')
    assert minutes(dialog.instance) == "60 | 120"
    dialog.fields.page.findChild(QCheckBox, "rows:South").click()
    qtbot.waitUntil(lambda: not dialog.busy)
    assert minutes(dialog.instance) == "60"
    choose(qtbot, dialog, "rows", "All")
    assert minutes(dialog.instance) == "60 | 120"


def test_a_further_file_is_looked_for_beside_the_first(preview, monkeypatch):
    folders = []

    def cancel(parent, title, folder, filters):
        folders.append(folder)
        return "", ""

    monkeypatch.setattr(QFileDialog, "getOpenFileName", cancel)
    dialog = preview(PLANNER_FILES / "wide-dashes.csv")
    next(button for button in dialog.findChildren(QPushButton) if button.text() == "&Add a file…").click()
    assert folders == [str(PLANNER_FILES)]
