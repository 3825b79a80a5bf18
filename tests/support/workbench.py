"""A workbench in a bare window, driven by real mouse and key events."""

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMainWindow

from core.model.project import Project
from core.model.settings import Settings
from fjsp_desktop.common.background import Task
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.runner import Runner
from fjsp_desktop.window.workbench import Workbench

LEFT = Qt.MouseButton.LeftButton


class Bench(QMainWindow):
    def __init__(self, qtbot, plan, engine=False):
        super().__init__()
        settings = Settings(generations=2, threads=1)
        self.document = Document(Project(plan.instance, plan=plan, settings=settings), self)
        self.runner = Runner(self.document, self)
        self.workbench = workbench = Workbench(self.document, self.runner, self)
        self.chart = workbench.chart_area.chart
        self.setCentralWidget(workbench.chart_area)
        for dock in (workbench.results_dock, workbench.plans_dock):
            self.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, dock)
        workbench.dock_wanted.connect(lambda dock: dock.show())
        undo, redo = (
            self.document.undo_stack.createUndoAction(self),
            self.document.undo_stack.createRedoAction(self),
        )
        undo.setShortcut("Ctrl+Z")
        redo.setShortcut("Ctrl+Y")
        actions = [
            undo,
            redo,
            workbench.chart_area.tools.find,
            *workbench.print_actions,
            *workbench.export_actions,
        ]
        actions += [*workbench.plan_actions, *workbench.view_actions, workbench.chart_area.tools.find]
        self.menuBar().addMenu("All").addActions([action for action in actions if action])
        qtbot.addWidget(self, before_close_func=lambda window: workbench.shut_down())
        self.resize(1200, 760)
        with qtbot.waitActive(self):
            self.show()
            self.activateWindow()
        self.chart.setFocus()
        if engine:
            with qtbot.waitSignal(self.runner.engine.became_ready, timeout=200_000):
                self.runner.engine.load()

    @property
    def project(self):
        return self.document.project

    @property
    def said(self):
        return self.workbench.chart_area.sentence.text()

    def figure(self, caption):
        return next(
            (line.value for line in self.workbench.chart_area.strip.lines if line.caption == caption), None
        )

    def slot(self, job, step):
        item = next(i for i in self.project.plan.schedule.operations if (i.job, i.step) == (job, step))
        return item.machine, item.start, item.end

    def point(self, lane, time):
        view, titles = self.chart.view(), [lane.title for lane in self.chart.scene.layout.lanes]
        return QPointF(view.x(time), view.band(titles.index(lane)).center().y()).toPoint()

    def click(self, lane, time):
        QTest.mouseClick(self.chart.viewport(), LEFT, pos=self.point(lane, time))

    def drag(self, source, target):
        """Leaves the button down."""
        start, self._end = self.point(*source), self.point(*target)
        QTest.mousePress(self.chart.viewport(), LEFT, pos=start)
        for point in ((start + self._end) / 2, self._end):
            QTest.mouseMove(self.chart.viewport(), point)

    def drop(self):
        QTest.mouseRelease(self.chart.viewport(), LEFT, pos=self._end)

    def press(self, keys):
        # With no window manager, nothing else gives the focus back after a dialog.
        QApplication.processEvents()
        self.activateWindow()
        QApplication.processEvents()
        QTest.keySequence(self.chart, keys)

    def run(self, text):
        actions = self.workbench.findChildren(QAction)
        (action,) = [action for action in actions if action.text().replace("&", "").rstrip("…") == text]
        assert action.isEnabled(), text
        action.trigger()


def enter(dialog):
    QTest.keyClick(dialog, Qt.Key.Key_Return)


def answering(fill):
    """Calls `fill` with the next modal dialog, and closes that if it is left open."""

    def answer():
        if not (dialog := QApplication.activeModalWidget()):
            QTimer.singleShot(5, answer)
            return
        try:
            fill(dialog)
        finally:
            if dialog.isVisible():
                dialog.reject()

    QTimer.singleShot(0, answer)


def sheets_in(preview):
    """Waits until the print preview has cut its pages and painted those in view."""
    while Task.active or not preview.pages.images:
        QTest.qWait(5)
    return preview.pages.sheets
