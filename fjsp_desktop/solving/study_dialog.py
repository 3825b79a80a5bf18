"""What the windows for a series of solves share: options, Start, Stop, progress, a plot and a table."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core.i18n import _
from core.model.problems import ProblemError
from fjsp_desktop.common import messages
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.forms import finish_typing
from fjsp_desktop.common.waiting import slim_bar
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.plot import Plot
from fjsp_desktop.solving.plot_export import export_picture
from fjsp_desktop.solving.text_table import TextTable


class StudyDialog(QDialog):
    """Runs a series of solves. It is not modal, so the chart can be used beside it. Closing it stops them."""

    def __init__(
        self, document: Document, parent: QWidget, title: str, hint: str, columns: Sequence[str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.document = document
        self.instance = document.instance
        """The shop as it was at Start."""
        self.task: Task | None = None
        self.plot = Plot()
        self.table = TextTable(columns)
        self.verdict = messages.label()
        self.verdict.setWordWrap(True)
        self.verdict.setStyleSheet("font-weight: 600")
        self.bar = slim_bar()
        policy = self.bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.bar.setSizePolicy(policy)
        self.start_button = QPushButton(_("&Start"))
        self.stop_button = QPushButton(_("S&top"))
        self.export_button = QPushButton(_("&Export plot…"))
        close = QPushButton(_("Close"))
        self.start_button.setDefault(True)
        self.body = QHBoxLayout()
        self._options = QHBoxLayout()
        footer = QHBoxLayout()
        self._fields: list[QWidget] = []
        self.footer = footer
        self._outputs = [self.export_button]
        self._options.addStretch()
        self._options.addWidget(self.start_button)
        self._options.addWidget(self.stop_button)
        self.body.addWidget(self.plot, 1)
        self.body.addWidget(self.table)
        footer.addWidget(self.verdict, 1)
        footer.addWidget(self.export_button)
        footer.addWidget(close)
        layout = QVBoxLayout(self)
        self.rows = layout
        layout.setSpacing(10)
        layout.addWidget(messages.label(hint, hint=True))
        layout.addLayout(self._options)
        layout.addWidget(self.bar)
        layout.addLayout(self.body, 1)
        layout.addLayout(footer)
        self.start_button.clicked.connect(self.start)
        self.stop_button.clicked.connect(self.stop)
        self.export_button.clicked.connect(self._export)
        close.clicked.connect(self.reject)
        document.replaced.connect(self._forget)

    def make_work(self) -> Callable[[Task], Any]:
        """Returns the function to run in the background."""
        raise NotImplementedError

    def show_progress(self, progress: Any) -> None:
        """Shows what the work has reported so far."""
        raise NotImplementedError

    def show_result(self, result: Any) -> None:
        """Shows what the work returned. None empties the plot and the table."""
        raise NotImplementedError

    def add_option(self, title: str, field: QWidget) -> None:
        """Adds a field beside Start, which is disabled during a run."""
        caption = messages.label(title)
        caption.setBuddy(field)
        for widget in (caption, field):
            self._options.insertWidget(self._options.count() - 3, widget)
        self._fields.append(field)

    def add_output(self, button: QPushButton) -> None:
        """Adds a button to the foot, which is enabled once there is a result."""
        self.footer.insertWidget(self.footer.count() - 2, button)
        self._outputs.append(button)

    def present(self) -> None:
        """Shows the dialog, and brings it to the front."""
        if self.task is None and not self.table.rowCount():
            self.show_result(None)
        self.show_state()
        self.show()
        self.raise_()
        self.activateWindow()

    def start(self) -> None:
        """Starts the work on the shop as it is now."""
        finish_typing()
        self.instance = self.document.instance
        self.task = Task(self.make_work())
        self.task.progress.connect(self._report)
        self.task.succeeded.connect(self._succeed)
        self.task.failed.connect(self._fail)
        self.task.start()
        self.show_result(None)
        self.plot.reset_view()
        self.verdict.setText(_("Solving…"))
        self.bar.setMaximum(0)
        self.show_state()

    def stop(self) -> None:
        """Ends the work early, and keeps its results so far."""
        if self.task:
            self.task.stop()

    def done(self, result: int) -> None:
        """Stops the work as the dialog closes."""
        self.stop()
        super().done(result)

    def cancel(self) -> None:
        """Ends the work, keeps nothing, and hides the dialog."""
        if self.task:
            self.task.cancel()
        self.task = None
        self.hide()

    def _forget(self) -> None:
        self.cancel()
        self.show_result(None)

    def _report(self, progress: object) -> None:
        if self.task:
            self.show_progress(progress)

    def _succeed(self, result: object) -> None:
        self.task = None
        self.show_result(result)
        self.show_state()

    def _fail(self, error: Exception) -> None:
        self._succeed(None)
        if not isinstance(error, ProblemError):
            raise error
        messages.explain_no_plan(self, error)

    def show_state(self) -> None:
        """Enables what can be used now."""
        running = self.task is not None
        for widget in (self.start_button, *self._fields):
            widget.setEnabled(not running)
        self.stop_button.setEnabled(running)
        for button in self._outputs:
            button.setEnabled(not running and self.table.rowCount() > 0)
        self.bar.setVisible(running)

    def _export(self) -> None:
        export_picture(self, self.plot.picture_in_view())
