"""On the Shop page: how much real times vary, and whether to work just in time. Both need due dates."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core.analysis.variation import Measured, measured_variation
from core.i18n import N_, _
from core.model.instance import SECONDS_PER_UNIT, Instance
from core.model.problems import ProblemError
from core.model.validation import validate
from core.project.floor_settings import set_just_in_time, set_variation
from core.project.outcome import Command
from fjsp_desktop.common import messages
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.forms import NumberBox, show_value
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.document.document import Document

ANSWERS = {
    0.0: N_("Not at all"),
    0.1: N_("A little: an hour's job takes 54 to 66 minutes"),
    0.25: N_("Noticeably: 45 to 75 minutes"),
    0.5: N_("A lot: 30 to 90 minutes"),
}
USUAL_MARGIN_HOURS = 48
MOST_MARGIN_HOURS = 24 * 366
WORTH_TELLING = 0.1
"""By so much the reported times must be longer or shorter than planned, on average."""


class VariationForm(QWidget):
    """Sets the shop's variation and its just-in-time margin, and suggests a variation from reported times."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._measured: Measured | None = None
        self._measuring: Task | None = None
        self._measured_for: Instance | None = None
        self.variation = QComboBox()
        self.variation.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.variation.setToolTip(
            _("Two jobs in three stay within this range. Each order then shows its chance of being on time.")
        )
        self.suggestion = messages.label(hint=True)
        self.use = QPushButton()
        self.just_in_time = QCheckBox(_("Start work just in time"))
        self.margin = NumberBox(0, MOST_MARGIN_HOURS, step=8)
        self.margin.setSuffix(f" {_('h')}")
        self.margin.setValue(USUAL_MARGIN_HOURS)
        self._lay_out()
        self.variation.activated.connect(lambda: self._set_variation(self.variation.currentData()))
        self.use.clicked.connect(lambda: self._set_variation(self._suggested()))
        self.just_in_time.clicked.connect(self._set_margin)
        self.margin.valueChanged.connect(self._set_margin)

    def follow_document(self) -> None:
        """Begins to show the document. Call it once the form is in its page, or it would open as a window."""
        self._document.changed.connect(self._show_document)
        self._show_document()

    def showEvent(self, event: object) -> None:
        self._measure()

    def _lay_out(self) -> None:
        question = messages.label(_("How much do real times differ from planned ones?"))
        question.setBuddy(self.variation)
        caption = messages.label(_("Finish before the due date by"))
        caption.setBuddy(self.margin)
        row = QHBoxLayout()
        row.addWidget(caption, 1)
        row.addWidget(self.margin)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 12, 10, 10)
        layout.setSpacing(8)
        for widget in (question, self.variation, self.suggestion, self.use):
            layout.addWidget(widget)
        layout.addSpacing(12)
        layout.addWidget(self.just_in_time)
        layout.addLayout(row)

    def _set_variation(self, variation: float) -> None:
        self._perform(_("Set variation"), partial(set_variation, variation=variation))

    def _set_margin(self) -> None:
        margin = round(self.margin.value() * self._units_per_hour(), 3)
        chosen = margin if self.just_in_time.isChecked() else None
        self._perform(_("Set just in time"), partial(set_just_in_time, margin=chosen))

    def _perform(self, text: str, command: Command) -> None:
        try:
            self._document.perform(text, command, partial(wait_for, self, _("Working out the plan…")))
        except ProblemError as error:
            messages.warn(self, _("That cannot be done."), error.problems)
        self._show_document()

    def _units_per_hour(self) -> float:
        return 3600 / SECONDS_PER_UNIT.get(self._document.instance.time_unit, 60)

    def _suggested(self) -> float:
        return round(self._measured.variation, 2) if self._measured else 0

    def _show_document(self) -> None:
        instance = self._document.instance
        margin = self._document.project.settings.just_in_time
        has_due_dates = any(job.due is not None for job in instance.jobs)
        self.setHidden(not (has_due_dates or instance.variation or margin is not None))
        self.variation.clear()
        for variation in sorted({*ANSWERS, instance.variation}):
            text = _(ANSWERS[variation]) if variation in ANSWERS else _("By {share}")
            self.variation.addItem(text.format(share=f"{variation:.0%}"), float(variation))
        self.variation.setCurrentIndex(self.variation.findData(float(instance.variation)))
        self.just_in_time.setChecked(margin is not None)
        self.margin.setEnabled(margin is not None)
        if margin is not None:
            show_value(self.margin, round(margin / self._units_per_hour(), 3))
        self._show_measured(self._measured)
        self._measure()

    def _measure(self) -> None:
        """Works out the variation of the reported times in the background, but only while the page is in
        view.
        """
        instance = self._document.instance
        if not self.isVisible() or instance is self._measured_for:
            return
        self._measured_for = instance
        if self._measuring:
            self._measuring.cancel()
        if not any(step.actual for job in instance.jobs for step in job.operations):
            self._show_measured(None)
            return
        self._measuring = Task(lambda task: None if validate(instance) else measured_variation(instance))
        self._measuring.succeeded.connect(self._show_measured)
        self._measuring.start()

    def _show_measured(self, measured: Measured | None) -> None:
        self._measured = measured
        share = f"{self._suggested():.0%}"
        self.suggestion.setVisible(measured is not None)
        self.use.setVisible(measured is not None and self._suggested() != self._document.instance.variation)
        self.use.setText(_("Use {share}").format(share=share))
        if measured:
            text = _("The {count} reported times differ by {share}.")
            sentences = [text.format(count=measured.reports, share=share)]
            if abs(measured.ratio - 1) > WORTH_TELLING:
                text = _("On average they are {ratio} of the planned times, so check the routings.")
                sentences.append(text.format(ratio=f"{measured.ratio:.0%}"))
            self.suggestion.setText(" ".join(sentences))
