"""The real window, and a stand-in for the person who answers its questions."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox

from core.model.instance import Instance, Job, Machine, Operation
from core.model.project import Project
from fjsp_desktop.common.background import Task


class User:
    """Presses the buttons named in `answers`, in turn, and picks the files in `files`."""

    def __init__(self):
        self.answers, self.files, self.told = [], [], []

    def answer(self, box):
        self.told.append(box.text())
        if len(box.buttons()) > 1 and box.icon() == QMessageBox.Icon.Question:
            wanted = self.answers.pop(0)
            next(button for button in box.buttons() if button.text() == wanted).click()

    def pick(self, *ignored):
        return str(self.files.pop(0)), ""


@pytest.fixture
def user(monkeypatch):
    person = User()
    monkeypatch.setattr(QMessageBox, "exec", lambda box: person.answer(box))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", person.pick)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", person.pick)
    yield person
    assert not person.answers and not person.files, "a question that the test expected was not asked"


@pytest.fixture
def small_shop():
    shaft = Job(
        "Shaft", [Operation({"Lathe": 3, "Mill": 5}, name="Turn"), Operation({"Mill": 2}, name="Slot")]
    )
    return Instance([Machine("Lathe"), Machine("Mill")], [shaft, Job("Gear", [Operation({"Mill": 4})])])


@pytest.fixture(scope="session")
def theme(qapp):
    from fjsp_desktop.common.theme import Theme

    return Theme(qapp)


@pytest.fixture
def open_window(qtbot, user, request):
    from fjsp_desktop.window.main_window import MainWindow

    windows = []

    def make():
        windows.append(window := MainWindow(request.getfixturevalue("theme")))
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    yield make
    for window in windows:
        window.shut_down()
        window.hide()
        window.deleteLater()
    qtbot.waitUntil(lambda: not Task.active, timeout=20_000)


@pytest.fixture
def window(open_window, small_shop):
    window = open_window()
    window.document.reset(Project(small_shop))
    return window
