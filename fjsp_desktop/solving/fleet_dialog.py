"""How many AGVs the shop needs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QHeaderView, QPushButton, QWidget

from core.i18n import _
from core.layout.ways import Network, agreement
from core.model.fleet_study import SECONDS, THRESHOLD, FleetPoint, FleetStudy
from core.model.problems import InputError
from core.planning.what_if.fleet import MOST_VEHICLES, size_fleet
from core.project import fleet
from fjsp_desktop.common import messages
from fjsp_desktop.common.background import Task, lower_priority
from fjsp_desktop.common.forms import NumberBox, finish_typing, resize_within_screen, show_value
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.fleet_assumptions import FleetAssumptions
from fjsp_desktop.solving.fleet_outcome import FleetOutcome
from fjsp_desktop.solving.plot import Picture
from fjsp_desktop.solving.study_dialog import StudyDialog


class FleetDialog(StudyDialog):
    """Runs a fleet study, and shows the one under way or else the project's."""

    report_wanted = Signal(object, bool)
    """The `FleetOutcome`, and whether it goes to a printer rather than a PDF file."""
    replay_wanted = Signal()

    def __init__(self, document: Document, parent: QWidget) -> None:
        hint = _(
            "Check these four values, then press Start. Each fleet size is planned, and then simulated "
            '"on call": an AGV is sent whenever a job is ready.'
        )
        super().__init__(document, parent, _("Size the AGV fleet"), hint, [""])
        self.outcome: FleetOutcome | None = None
        self.is_out_of_date = False
        self._earlier: FleetOutcome | None = None
        self._keeps_times = False
        self.assumptions = FleetAssumptions(document)
        self.stale = messages.label(_("Out of date: the shop or its floor has changed since this study."))
        self.stale.setObjectName("refusal")
        self.seconds = NumberBox(0.01, 3600)
        self.most = NumberBox(0, MOST_VEHICLES, decimals=0)
        self.threshold = NumberBox(0, 100, decimals=1)
        self.availability = NumberBox(1, 100, 5, decimals=1)
        self.replay_button = QPushButton(_("Rep&lay"))
        self.pdf_button = QPushButton(_("Save a PD&F report…"))
        self.print_button = QPushButton(_("P&rint…"))
        self._lay_out()
        self.replay_button.clicked.connect(self._replay)
        self.pdf_button.clicked.connect(lambda: self.report_wanted.emit(self.outcome, False))
        self.print_button.clicked.connect(lambda: self.report_wanted.emit(self.outcome, True))
        self.threshold.valueChanged.connect(self._judge_again)
        self.availability.valueChanged.connect(self._judge_again)
        self.plot.point_clicked.connect(self.open_plan)
        self.table.cellClicked.connect(self.open_plan)
        self.table.cellActivated.connect(self.open_plan)
        document.changed.connect(self._follow_document)
        document.replaced.connect(self._drop_earlier)
        resize_within_screen(self, 1000, 690)

    @property
    def points(self) -> tuple[FleetPoint, ...]:
        """The fleets in the table."""
        return self.outcome.study.points if self.outcome else ()

    def present(self) -> None:
        """Shows the dialog with the project's study."""
        super().present()
        self._follow_document()

    def start(self) -> None:
        """Settles which travel times count, and starts the study."""
        finish_typing()
        if self.document.instance.transport is None or self._settle_travel_times():
            self._earlier = self.outcome
            super().start()

    def make_work(self) -> Callable[[Task], FleetStudy]:
        """Returns the study to run, with the dialog's options."""
        settings = replace(self.document.project.settings, time_limit=self.seconds.value(), generations=None)
        size = partial(
            size_fleet,
            self.instance,
            settings,
            int(self.most.value()) or None,
            threshold=self.threshold.value() / 100,
            keep_times=self._keeps_times,
        )

        def work(task: Task) -> FleetStudy:
            lower_priority()
            return size(task.progress.emit, task.should_stop)

        return work

    def open_plan(self, row: int) -> bool:
        """Gives the shop the fleet in this row and its plan, and tells whether it did."""
        if self.is_out_of_date or not 0 <= row < len(self.points):
            return False
        try:
            self.document.perform(
                _("Open a fleet's plan"), partial(fleet.open_fleet_plan, point=self.points[row])
            )
        except InputError as error:
            messages.warn(self, _("That cannot be done."), error.problems)
            return False
        self.table.selectRow(row)
        return True

    def show_progress(self, progress: FleetStudy) -> None:
        """Shows the fleets so far."""
        self._show(self._as_judged(progress))
        largest = max(point.vehicles or 0 for point in progress.points)
        self.verdict.setText(_("Solving for a fleet of {count}…").format(count=largest + 1))

    def show_result(self, result: FleetStudy | None) -> None:
        """Keeps a finished study in the project, and shows it."""
        if result:
            self.document.perform(_("Fleet study"), partial(fleet.keep_study, study=self._as_judged(result)))
        self._show(None if self.task else self.document.project.fleet_study)

    def show_state(self) -> None:
        """Enables what can be used now, and greys out a study that is out of date."""
        super().show_state()
        self.assumptions.setEnabled(self.task is None)
        for button in (self.replay_button, self.pdf_button, self.print_button):
            button.setEnabled(self.task is None and self.outcome is not None and not self.is_out_of_date)
        for view in (self.table, self.plot, self.verdict):
            view.setEnabled(not self.is_out_of_date)
        self.stale.setVisible(self.is_out_of_date)

    def _lay_out(self) -> None:
        for box, title, value, suffix in (
            (self.seconds, _("Search time &per fleet"), SECONDS, f" {_('s')}"),
            (self.most, _("Largest fleet to tr&y"), 0, ""),
            (self.threshold, _("Enough &within"), THRESHOLD * 100, "%"),
            (self.availability, _("&Availability"), 100, "%"),
        ):
            box.setValue(value)
            box.setSuffix(suffix)
            self.add_option(title, box)
        self.most.setSpecialValueText(_("As many as needed"))
        self.threshold.setToolTip(
            _("A fleet is enough if its result is at most this much worse than with unlimited AGVs")
        )
        self.availability.setToolTip(_("The share of the time that an AGV is not under repair, such as 95%"))
        self.replay_button.setToolTip(_("Plays the selected fleet's plan on the floor, with AGVs on call"))
        for button in (self.replay_button, self.pdf_button, self.print_button):
            self.add_output(button)
        self.rows.insertWidget(1, self.assumptions)
        self.body.setDirection(QBoxLayout.Direction.TopToBottom)
        self.body.insertWidget(0, self.stale)
        self.body.addWidget(self.verdict)
        self.footer.insertStretch(0)
        self.plot.setMinimumHeight(110)
        self.table.setFixedHeight(10 * self.fontMetrics().height() + 14)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0" * 9))

    def _settle_travel_times(self) -> bool:
        """Asks which times count if they differ from the floor's. Returns False on Cancel."""
        work = partial(agreement, Network(self.document.instance))
        agreed = wait_for(self, _("Finding the shortest ways…"), work)
        self._keeps_times = bool(agreed.mismatch)
        if not agreed.mismatch:
            return True
        question = _("The travel times differ from the floor that was drawn. Which should the study use?")
        keep = _("The travel times, with no traffic")
        answers = [keep] if agreed.cut_off else [_("The floor: fill the travel times"), keep]
        answer = messages.choose(self, f"{question}\n\n{agreed.mismatch}", answers)
        if answer is None or answers[answer] == keep:
            return answer is not None
        self.document.perform(_("Fill travel times"), fleet.fill_travel_times)
        self._keeps_times = False
        return True

    def _as_judged(self, study: FleetStudy) -> FleetStudy:
        return replace(
            study, threshold=self.threshold.value() / 100, availability=self.availability.value() / 100
        )

    def _judge_again(self) -> None:
        """Applies a new threshold or availability, which needs no new search."""
        if self.task is None:
            self.show_result(self.document.project.fleet_study)

    def _follow_document(self) -> None:
        if not self.isVisible():
            return
        if self.document.instance.transport is None:
            self.cancel()
            return
        self.assumptions.refresh()
        if self.task is None:
            self._show(self.document.project.fleet_study)

    def _drop_earlier(self) -> None:
        self._earlier = None

    def _show(self, study: FleetStudy | None) -> None:
        shop = self.document.instance
        outcome = FleetOutcome(self.document.stem, shop, study) if study else None
        self.outcome = outcome
        self.is_out_of_date = study is not None and not fleet.is_current(study, shop)
        blank = FleetOutcome("", shop, FleetStudy((), objective=self.document.project.goal.name))
        self.table.show_titles([_two_lines(title) for title in (outcome or blank).titles()])
        self.table.show_rows([outcome.row(point) for point in self.points] if outcome else [])
        self.plot.draw(outcome.picture() if outcome else Picture())
        self.verdict.setText(self._verdict(outcome) if outcome else "")
        if study and self.task is None:
            show_value(self.threshold, round(100 * study.threshold, 1))
            show_value(self.availability, round(100 * study.availability, 1))
            if study.chosen:
                self.table.selectRow(study.points.index(study.chosen))
        self.show_state()

    def _verdict(self, outcome: FleetOutcome) -> str:
        lines = [outcome.verdict(), outcome.caveat()]
        if self._earlier and self._earlier.study.digest != outcome.study.digest:
            lines.append(self._earlier.as_earlier())
        return "\n".join(filter(None, lines))

    def _replay(self) -> None:
        if self.open_plan(max(0, self.table.currentRow())):
            self.hide()
            self.replay_wanted.emit()


def _two_lines(title: str) -> str:
    """Breaks a title at the space nearest to its middle."""
    spaces = [at for at, sign in enumerate(title) if sign == " "]
    at = min(spaces, key=lambda at: abs(2 * at - len(title)), default=None)
    return title if at is None else f"{title[:at]}\n{title[at + 1 :]}"
