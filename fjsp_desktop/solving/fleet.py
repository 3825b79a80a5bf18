"""How many AGVs the shop needs."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QHeaderView, QPushButton, QWidget

from core.floor.edits import with_floor_of
from core.floor.fleet_study import THRESHOLD, FleetCurve, FleetPoint
from core.i18n import _
from core.model.instance import UNLIMITED, with_fleet
from core.project.plans import with_new_plan
from fjsp_desktop.common.background import Task, give_way
from fjsp_desktop.common.forms import NumberBox, resize_within_screen
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.fleet_outcome import FleetOutcome
from fjsp_desktop.solving.plot import Picture
from fjsp_desktop.solving.study_dialog import StudyDialog


class FleetDialog(StudyDialog):
    report_wanted = Signal(object, bool)
    """The `FleetOutcome`, and whether it goes to a printer rather than a PDF file."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        hint = _(
            "Plans the shop with 1, 2, … AGVs and with unlimited. Click a point or a row to open that plan."
        )
        super().__init__(document, parent, _("Size the AGV fleet"), hint, [""])
        self.outcome: FleetOutcome | None = None
        self._curve: FleetCurve | None = None
        self._searched = 0.0
        self.seconds, self.most = NumberBox(0.01, 3600), NumberBox(0, 50, decimals=0)
        self.threshold, self.availability = NumberBox(0, 100, decimals=1), NumberBox(1, 100, 5, decimals=1)
        for box, title, value, suffix in (
            (self.seconds, _("Time &per fleet"), 3, f" {_('s')}"),
            (self.most, _("&Up to"), 0, ""),
            (self.threshold, _("Enough &within"), THRESHOLD * 100, "%"),
            (self.availability, _("&Availability"), 100, "%"),
        ):
            box.setValue(value)
            box.setSuffix(suffix)
            self.add_option(title, box)
        self.most.setSpecialValueText(_("As many as needed"))
        self.threshold.setToolTip(_("How near to an unlimited fleet's plan is good enough"))
        self.availability.setToolTip(
            _("The share of the time that an AGV is neither charging nor under repair, such as 85%")
        )
        self.pdf_button, self.print_button = QPushButton(_("Save a PD&F report…")), QPushButton(_("P&rint…"))
        for button in (self.pdf_button, self.print_button):
            self.add_output(button)
        self.body.setDirection(QBoxLayout.Direction.TopToBottom)
        self.table.setFixedHeight(11 * self.fontMetrics().height() + 40)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.pdf_button.clicked.connect(lambda: self.report_wanted.emit(self.outcome, False))
        self.print_button.clicked.connect(lambda: self.report_wanted.emit(self.outcome, True))
        self.threshold.valueChanged.connect(self._judge_again)
        self.availability.valueChanged.connect(self._judge_again)
        self.plot.point_clicked.connect(self.open_plan)
        self.table.cellClicked.connect(self.open_plan)
        self.table.cellActivated.connect(self.open_plan)
        resize_within_screen(self, 940, 620)

    @property
    def points(self) -> tuple[FleetPoint, ...]:
        return self._curve.points if self._curve else ()

    def make_work(self) -> Callable[[Task], FleetCurve]:
        instance, most, threshold = (
            self.instance,
            int(self.most.value()) or None,
            self.threshold.value() / 100,
        )
        self._searched = self.seconds.value()
        settings = replace(self.document.project.settings, time_limit=self._searched, generations=None)

        def work(task: Task) -> FleetCurve:
            from core.planning.fleet import size_fleet

            give_way()
            return size_fleet(
                instance,
                settings,
                most,
                task.progress.emit,
                task.should_stop,
                threshold=threshold,
                stop_when_level=True,
                search_twice=True,
            )

        return work

    def open_plan(self, row: int) -> None:
        """The shop takes that fleet. If it was edited since Start, the plan shows as out of date."""
        point, project = self.points[row], self.document.project
        fleet, shop = point.vehicles or UNLIMITED, with_floor_of(self.instance, project.instance)
        planned = with_new_plan(replace(project, instance=shop), replace(point.schedule, vehicles=fleet))
        self.document.apply(
            _("Open a fleet's plan"), replace(planned, instance=with_fleet(project.instance, fleet))
        )
        self.table.selectRow(row)

    def show_progress(self, progress: FleetCurve) -> None:
        self.show_result(progress)
        largest = max(point.vehicles or 0 for point in progress.points)
        most = int(self.most.value())
        if largest >= most if most else progress.recommended or progress.level_from:
            self.verdict.setText(_("Searching again, to see whether the answer holds…"))
        else:
            self.verdict.setText(_("Solving for a fleet of {count}…").format(count=largest + 1))

    def show_result(self, result: FleetCurve | None) -> None:
        self._curve = result
        curve = replace(result or FleetCurve(()), threshold=self.threshold.value() / 100)
        shop = self.instance if result else self.document.instance
        outcome = FleetOutcome(
            self.document.stem, shop, curve, self.availability.value() / 100, self._searched
        )
        self.outcome = outcome if result else None
        self.table.show_titles([_two_lines(title) for title in outcome.titles()])
        self.table.show_rows([outcome.row(point) for point in curve.points])
        self.plot.draw(outcome.picture() if result else Picture())
        self.verdict.setText(f"{outcome.verdict()}\n{outcome.doubt()}".strip() if result else "")
        if outcome.chosen and self.task is None:
            self.table.selectRow(curve.points.index(outcome.chosen))

    def _judge_again(self) -> None:
        """The threshold and the availability need no new search."""
        self.show_result(self._curve)


def _two_lines(title: str) -> str:
    """Broken at the space nearest to its middle."""
    spaces = [at for at, sign in enumerate(title) if sign == " "]
    at = min(spaces, key=lambda at: abs(2 * at - len(title)), default=None)
    return title if at is None else f"{title[:at]}\n{title[at + 1 :]}"
