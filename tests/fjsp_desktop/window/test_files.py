from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from core.formats.files import load, load_project, save
from fjsp_desktop.common import recent
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.state_folder import state_folder
from fjsp_desktop.startup.crash import CrashReporter
from fjsp_desktop.window.samples import SAMPLES


@pytest.fixture
def saved(window, user, tmp_path):
    user.files = [tmp_path / "shop"]
    assert window.session.save()
    return tmp_path / "shop.json"


def rename(window, name):
    window.document.edit("Rename", replace(window.document.instance, name=name))


def test_the_first_start_opens_a_sample_and_the_next_the_last_file(open_window, small_shop, tmp_path):
    first = open_window()
    first.session.begin(None)
    assert len(first.document.instance.jobs) > 10 and first.document.path is None
    save(small_shop, tmp_path / "mine.json")
    first.session.open(tmp_path / "mine.json")
    second = open_window()
    second.session.begin(None)
    assert second.document.instance == small_shop


def test_every_sample_opens_without_a_message(window, user):
    names = set()
    for name in SAMPLES:
        window.session.open_sample(name)
        names.add(window.document.title)
    assert (len(names), user.told) == (len(SAMPLES), [])


@pytest.mark.parametrize(
    "text", [None, "", '{"format": "fjsp-instance", "vers', '{"format": "fjsp-instance", "version": 99}']
)
def test_a_bad_file_is_named_and_the_open_shop_stays(window, user, tmp_path, text):
    before, path = window.document.project, tmp_path / "bad.json"
    if text is not None:
        path.write_text(text)
    assert not window.session.open(path)
    assert window.document.project is before
    assert "bad.json" in user.told[0]


def test_closing_asks_about_unsaved_work(window, user, saved):
    rename(window, "New name")
    user.answers = ["Cancel"]
    assert not window.close()
    user.answers = ["Save"]
    assert window.close()
    assert (load(saved).name, recent.files()) == ("New name", [saved])


def test_a_half_typed_cell_is_saved(qtbot, window, saved):
    view = window.tables.routings.pane.view
    view.select([0], 2)
    qtbot.keyClick(view, "8")
    qtbot.keyClick(QApplication.focusWidget(), "s", Qt.KeyboardModifier.ControlModifier)
    assert load(saved).jobs[0].operations[0].times["Lathe"] == 8


def test_a_failed_save_says_so_and_the_work_stays_unsaved(window, user, tmp_path):
    rename(window, "Mine")
    (tmp_path / "file").touch()
    user.files = [tmp_path / "file" / "shop.json"]
    assert not window.session.save()
    assert "could not be written" in user.told[0] and window.isWindowModified()


def test_someone_elses_change_is_not_overwritten_unasked(window, user, saved, small_shop):
    save(replace(small_shop, name="Theirs"), saved)
    rename(window, "Mine")
    user.answers = ["Cancel"]
    assert not window.session.save() and load(saved).name == "Theirs"
    user.answers = ["Overwrite it"]
    assert window.session.save() and load(saved).name == "Mine"
    save(replace(small_shop, name="Theirs again"), saved)
    user.answers = ["Load theirs"]
    window.session.offer_reload()
    assert window.document.instance.name == "Theirs again"


def test_unsaved_work_is_recovered_only_once_its_window_has_gone(qtbot, window, open_window, user, saved):
    window.tables.routings.add_owner()
    window.session.autosave.write()
    qtbot.waitUntil(lambda: not Task.active)
    later = open_window()
    assert not later.session.recover()
    window.session.autosave.copy.release()
    user.answers = ["Recover"]
    assert later.session.recover()
    assert (later.document.project, later.document.path) == (window.document.project, saved)
    assert later.document.modified and later.session.save()
    assert list((state_folder() / "autosave").iterdir()) == []


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")
def test_a_dropped_file_opens(qtbot, window, tmp_path, small_shop):
    save(small_shop, path := tmp_path / "tiny.json")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    how = (
        QPoint(600, 300),
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(window, QDragEnterEvent(*how))
    QApplication.sendEvent(window, QDropEvent(*how))
    qtbot.waitUntil(lambda: window.document.path == path)


def test_an_export_says_what_it_leaves_out_before_writing(window, user, tmp_path):
    user.files, user.answers = [tmp_path / "shop.fjs"], ["Cancel"]
    window.import_export.export_data()
    assert "left out" in user.told[0] and not list(tmp_path.iterdir())
    user.files = [tmp_path / "shop.xlsx", tmp_path / "template.xlsx"]
    window.import_export.export_data()
    window.import_export.export_template()
    assert load(tmp_path / "shop.xlsx") == window.document.instance
    assert load(tmp_path / "template.xlsx").jobs


def accept_preview(action):
    def press():
        dialog = QApplication.activeModalWidget()
        box = dialog and dialog.findChild(QDialogButtonBox)
        for button in box.buttons() if box else []:
            if box.buttonRole(button) == QDialogButtonBox.ButtonRole.AcceptRole:
                button.click()

    timer = QTimer(interval=20)
    timer.timeout.connect(press)
    timer.start()
    action()
    timer.stop()


def test_a_spreadsheet_opens_unsaved_and_orders_are_imported_into_it(window, user, tmp_path):
    (tmp_path / "routings.csv").write_text("Job,Operation,Saw,Drill\nA,Cut,3,-\nA,Bore,-,4\nB,Cut,2,-\n")
    (tmp_path / "orders.csv").write_text("Job,Quantity\nA,5\nB,7\n")
    user.files = [tmp_path / "routings.csv", tmp_path / "orders.csv"]
    accept_preview(window.session.ask_open)
    assert (window.document.path, window.document.modified) == (None, True)
    accept_preview(window.import_export.import_into_shop)
    assert [job.quantity for job in window.document.instance.jobs] == [5, 7]
    window.document.undo_stack.undo()
    assert [job.quantity for job in window.document.instance.jobs] == [1, 1]


def test_an_unexpected_error_saves_a_copy_and_names_the_log(qtbot, window, user):
    reporter = CrashReporter(state_folder() / "the.log")
    reporter.document = window.document
    for _repeat in range(3):
        reporter.report(KeyError, KeyError("x"), None)
    qtbot.waitUntil(lambda: bool(user.told))
    (copy,) = state_folder().glob("recovery-*.json")
    assert len(user.told) == 1 and str(copy) in user.told[0] and "the.log" in user.told[0]
    assert load_project(copy)[0] == window.document.project
