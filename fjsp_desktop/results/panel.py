"""The results per job, machine and AGV."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QPushButton, QStackedWidget, QVBoxLayout

from core.analysis.figures import JobFigures
from core.i18n import _
from fjsp_desktop.common.messages import label
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.results.columns import job_columns, machine_columns, transport_columns, vehicle_columns
from fjsp_desktop.results.lazy_panel import LazyPanel
from fjsp_desktop.results.presenter import Presenter
from fjsp_desktop.results.study import Study
from fjsp_desktop.results.table import RowTable


class ResultsPanel(LazyPanel):
    job_chosen = Signal(str)

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self._shown: Study | None = None
        self._pages, self._buttons = QStackedWidget(), QButtonGroup(self)
        self._note = label(hint=True)
        self.jobs, self.machines, self.vehicles = (
            RowTable(name) for name in (_("Jobs"), _("Machines"), _("AGVs"))
        )
        side = QVBoxLayout()
        side.setSpacing(3)
        for page, table in enumerate((self.jobs, self.machines, self.vehicles)):
            button = QPushButton(table.accessibleName())
            button.setCheckable(True)
            button.setChecked(not page)
            self._buttons.addButton(button, page)
            self._pages.addWidget(table)
            side.addWidget(button)
        side.addWidget(self._note)
        side.addStretch()
        self._note.setFixedWidth(90)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 4, 4, 4)
        layout.addLayout(side)
        layout.addWidget(self._pages, 1)
        self._buttons.idClicked.connect(self._pages.setCurrentIndex)
        self.jobs.row_chosen.connect(self._choose)

    def refresh(self) -> None:
        study = self.presenter.study
        self._note.setText(
            _("No plan yet") if not study else _("Out of date") if self.presenter.out_of_date else ""
        )
        if study is self._shown or (study and not self.watched):
            return
        self._shown = study
        if study is None:
            for table in (self.jobs, self.machines, self.vehicles):
                table.fill((), ())
            return
        times, totals = Times(study.plan.instance), study.figures
        self.jobs.fill(job_columns(times, totals), totals.jobs)
        self.machines.fill(machine_columns(times), totals.machines)
        if study.layout.unlimited:
            name, trips = _("Transports"), [trip for trip in study.plan.schedule.trips if trip.job]
            self.vehicles.fill(transport_columns(times), sorted(trips, key=lambda trip: trip.start))
        else:
            name = _("AGVs")
            self.vehicles.fill(vehicle_columns(), totals.vehicles)
        self.vehicles.setAccessibleName(name)
        self._buttons.button(2).setText(name)
        self._buttons.button(2).setEnabled(bool(totals.vehicles))

    def _choose(self, row: JobFigures) -> None:
        self.job_chosen.emit(row.name)
