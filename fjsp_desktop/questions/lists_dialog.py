"""What do I hand out? Choosing a day's dispatch lists, and printing or saving them."""

from datetime import date, timedelta
from functools import partial

from PySide6.QtCore import QDate, QSettings
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialogButtonBox

from core.analysis.load import Per
from core.analysis.timeline import Timeline, timeline_of
from core.analysis.work_lists import ListedWork, Period, list_groupings, shifts_on, whole_day, work_lists
from core.i18n import _
from core.model.ticks import to_units
from fjsp_desktop.common.file_dialogs import ask_to_write, try_to_write
from fjsp_desktop.common.forms import FormDialog, refusal, resize_within_screen
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.moments import DayEdit
from fjsp_desktop.export.preview import preview
from fjsp_desktop.export.printing import print_at_once, save_report
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.suggested_times import likely_present
from fjsp_desktop.questions.groupings import PER_TITLES, offer_groupings
from fjsp_desktop.questions.handout import Handout, shift_text
from fjsp_desktop.questions.what_if_dialog import framed_table
from fjsp_desktop.results.columns import Column

PER_SETTING = "lists/grouping"
PAGE_SETTING = "lists/page_each"
SEVERAL_DAYS = (2, 3, 5, 7)


def print_today(context: PlanContext) -> None:
    """Prints today's lists, grouped as they were last time. If the shop is idle, it asks for a day."""
    timeline = timeline_of(context.plan.instance, context.plan.schedule)
    day = whole_day(timeline, _today(context, timeline))
    handout = Handout(
        context.plan, _usual_grouping(timeline), day, context.presenter.out_of_date, _usual_page_each()
    )
    if not _has_work_in_the_shop(timeline, context.work(lambda: handout.lists)):
        ask_for_lists(context)
    elif print_at_once(context.chart_area.window(), handout):
        context.chart_area.say(_("Sent to the printer: {title}").format(title=handout.title))


def ask_for_lists(context: PlanContext) -> None:
    """Asks which lists are wanted, and opens their print preview."""
    dialog = ListsDialog(context)
    if handout := dialog.ask(dialog.chosen):
        preview(context.chart_area.window(), handout)


class ListsDialog(FormDialog):
    """Chooses the period and the grouping of the dispatch lists, and shows their rows."""

    def __init__(self, context: PlanContext) -> None:
        super().__init__(context.chart_area, _("What do I hand out?"), _("&Print…"))
        self._context = context
        self._timeline = timeline_of(context.plan.instance, context.plan.schedule)
        self._periods: list[Period | None] = []
        self.day = DayEdit(self._next_working_day())
        self.shift = QComboBox()
        self.per = QComboBox()
        self.summary = label(hint=True)
        self.table = framed_table(_("Dispatch lists"))
        self.day.setMaximumDate(QDate(9998, 12, 31))
        offer_groupings(self.per, list_groupings(self._timeline), _usual_grouping(self._timeline))
        self.form.addRow(_("&Day"), self.day)
        self.form.addRow(_("S&hift"), self.shift)
        self.form.addRow(_("One &list per"), self.per)
        self.form.setRowVisible(self.per, self.per.count() > 1)
        self.page_each = QCheckBox(_("A pa&ge for each list"))
        self.page_each.setChecked(_usual_page_each())
        self.form.addRow("", self.page_each)
        self.form.addRow(self.summary)
        self.form.addRow(self.table)
        buttons = self.findChild(QDialogButtonBox)
        assert buttons is not None
        self.save = buttons.addButton(_("Save &as…"), QDialogButtonBox.ButtonRole.ActionRole)
        resize_within_screen(self, 1160, 580)
        self.day.dateChanged.connect(self._offer_shifts)
        self.shift.currentIndexChanged.connect(self._show)
        self.per.currentIndexChanged.connect(self._show)
        self.page_each.toggled.connect(self._show)
        self.save.clicked.connect(self._save)
        self._offer_shifts()

    def chosen(self) -> Handout:
        """Returns the lists on show, and remembers their grouping for next time."""
        if not self._handout.lists:
            raise refusal(_("Nothing is planned."))
        if self.per.count() > 1:  # a shop that offers no choice says nothing about the next one
            QSettings().setValue(PER_SETTING, self._handout.per.value)
        QSettings().setValue(PAGE_SETTING, self._handout.page_each)
        return self._handout

    def _next_working_day(self) -> date:
        """Returns the first day of the coming week that has work, or else today."""
        timeline = self._timeline
        today = _today(self._context, self._timeline)
        days = (today + timedelta(ahead) for ahead in range(8))
        per = _usual_grouping(timeline)

        def is_busy(day: date) -> bool:
            return _has_work_in_the_shop(timeline, work_lists(timeline, per, whole_day(timeline, day)))

        return self._context.work(partial(next, filter(is_busy, days), today))

    def _offer_shifts(self) -> None:
        day = date.fromisoformat(self.day.date().toString("yyyy-MM-dd"))
        before = self.shift.currentText()
        shifts = shifts_on(self._timeline, day)
        self._periods = [whole_day(self._timeline, day), *shifts]
        self._periods += [*(whole_day(self._timeline, day, days) for days in SEVERAL_DAYS), None]
        self.shift.blockSignals(True)
        self.shift.clear()
        self.shift.addItems([_("The whole day"), *map(shift_text, shifts)])
        self.shift.addItems([_("{count} days from this one").format(count=days) for days in SEVERAL_DAYS])
        self.shift.addItem(_("All the rest of the plan"))
        self.shift.setCurrentText(before)
        self.shift.blockSignals(False)
        self._show()

    def _show(self) -> None:
        context = self._context
        period = self._periods[self.shift.currentIndex()]
        handout = Handout(
            context.plan,
            self.per.currentData(),
            period,
            context.presenter.out_of_date,
            self.page_each.isChecked(),
        )
        context.work(lambda: handout.lists)
        self._handout = handout
        owner = {id(work): name for name, rows in handout.lists.items() for work in rows}
        rows = [work for rows in handout.lists.values() for work in rows]
        first = Column(_(PER_TITLES[handout.per]), lambda work: owner[id(work)])
        self.table.fill([first, *handout.columns()] if rows else (), rows)
        text = _("{title}. Lists: {lists}. Operations: {count}.") if rows else _("Nothing is planned.")
        self.summary.setText(text.format(title=handout.title, lists=len(handout.lists), count=len(rows)))
        self.day.setEnabled(period is not None)
        for button in (self.ok, self.save):
            button.setEnabled(bool(rows))

    def _save(self) -> None:
        handout = self.chosen()
        kinds = {".pdf": _("PDF document"), ".xlsx": _("Excel workbook"), ".csv": _("CSV table")}
        stem = _("{name} lists").format(name=self._context.document.stem)
        stem += f" {handout.period.begin:%Y-%m-%d}" if handout.period else ""
        if path := ask_to_write(self, _("Save the lists"), stem, kinds):
            is_pdf = path.suffix.lower() == ".pdf"
            write = partial(save_report, self, handout) if is_pdf else handout.save_tables
            outcomes: list[object] = []
            if try_to_write(self, path, lambda: outcomes.append(write(path))) and outcomes != [False]:
                self.summary.setText(_("Saved {file}").format(file=path))


def _has_work_in_the_shop(timeline: Timeline, lists: dict[str, list[ListedWork]]) -> bool:
    """Outside work does not count, since it goes on while the shop is closed."""
    return any(not timeline.machines[work.bar.machine].unlimited for rows in lists.values() for work in rows)


def _today(context: PlanContext, timeline: Timeline) -> date:
    """Goes by the plan's own present if the shop's start or time unit has been edited since."""
    is_current = context.project.instance.start == timeline.instance.start
    is_current &= context.project.instance.time_unit == timeline.instance.time_unit
    return timeline.clock.date(likely_present(context) if is_current else to_units(timeline.now)).date()


def _usual_grouping(timeline: Timeline) -> Per:
    saved = QSettings().value(PER_SETTING)
    offered = list_groupings(timeline)
    return next((per for per in offered if per.value == saved), offered[0])


def _usual_page_each() -> bool:
    return bool(QSettings().value(PAGE_SETTING, False, bool))
