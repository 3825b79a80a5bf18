"""The improved GA's staged pc and pm."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from core.i18n import _
from core.model.fingerprint import fingerprint
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.runner import Runner
from fjsp_desktop.solving.text_table import TextTable


class RatePanel(QWidget):
    """Shows the saved rate table, says if the shop has changed since, and offers to recalibrate."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self._task: Task | None = None
        heading = label(_("Rate table"))
        heading.setStyleSheet("font-weight: 600")
        self._missing = label(
            _("The first solve finds the rates, and they are saved with the shop."), hint=True
        )
        self.stale = label(_("The shop has changed since these rates were found."), hint=True)
        self.stale.setObjectName("refusal")
        self.table = TextTable([_("From generation"), "pc", "pm"])
        self.table.setMinimumHeight(150)
        self.recalibrate = QPushButton(_("Recalibrate and solve"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        for widget in (heading, self._missing, self.stale, self.recalibrate, self.table):
            layout.addWidget(widget)
        self.recalibrate.clicked.connect(runner.recalibrate)
        runner.running_changed.connect(self.recalibrate.setDisabled)
        document.changed.connect(self._show_rates)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_rates()

    def _show_rates(self) -> None:
        if not self.isVisible():
            return
        rates = self._document.project.rate_table
        instance = self._document.instance
        self._missing.setVisible(rates is None)
        self.table.setVisible(rates is not None)
        self.recalibrate.setVisible(rates is not None)
        if self._task:
            self._task.cancel()
        if rates is None:
            self.stale.hide()
            return
        self.table.show_rows(
            [
                (str(one.first_generation), f"{one.crossover_rate:g}", f"{one.mutation_rate:g}")
                for one in rates.stages
            ]
        )
        self._task = Task(lambda task: fingerprint(instance) != rates.fingerprint)
        self._task.succeeded.connect(self._flag)
        self._task.failed.connect(self._fail)
        self._task.start()

    def _flag(self, stale: bool) -> None:
        self.stale.setVisible(stale)

    def _fail(self, error: Exception) -> None:
        raise error
