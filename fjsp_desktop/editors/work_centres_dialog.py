"""The page of work centres: how many machines each has, when they work, which are outside, and holidays."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from core.formats.working_hours import kept_lead_days, profile_with
from core.i18n import _
from core.model.changes.work_centres import (
    WorkCentre,
    hours_of_work,
    lacks_machines,
    with_work_centres,
    work_centres,
)
from core.model.changes.working_time import (
    LEAD_DAYS,
    SHIFT_PRESETS,
    Span,
    holidays,
    preset_of,
    with_holidays,
)
from core.model.instance import Instance
from core.model.limits import MAX_MACHINES
from core.model.problems import InputError
from core.model.project import Project
from core.model.validation import validate
from fjsp_desktop.common.forms import FormDialog, NumberBox, refusal, resize_within_screen
from fjsp_desktop.common.messages import label, tooltip
from fjsp_desktop.common.moments import format_moment
from fjsp_desktop.editors import dialogs

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_NAME_WIDTH = 220


def ask_work_centres(parent: QWidget, project: Project) -> Project | None:
    """Returns the project with its work centres as the planner describes them, or None on Cancel."""
    dialog = WorkCentresDialog(parent, project)
    return dialog.ask(dialog.described)


def with_described_centres(parent: QWidget, project: Project) -> Project:
    """Asks for the machines and shifts of the work centres after a first import that gave none."""
    if not is_bare_export(project):
        return project
    dialog = WorkCentresDialog(parent, project)
    dialog.cancel.setText(_("Later"))
    return dialog.ask(dialog.described) or project


def is_bare_export(project: Project) -> bool:
    """Tells whether the orders were imported, and nobody has said yet how many machines there are."""
    return project.last_export is not None and lacks_machines(project.instance)


class CentreRow:
    """The fields of one work centre."""

    def __init__(self, centre: WorkCentre, hours: int) -> None:
        self._centre = centre
        self.name = label()
        metrics = self.name.fontMetrics()
        self.name.setText(metrics.elidedText(centre.name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH))
        self.name.setToolTip(tooltip(centre.name))
        self.work = label(_("{hours:,} h").format(hours=hours))
        self.work.setAlignment(_RIGHT)
        self.count = QSpinBox(minimum=1, maximum=MAX_MACHINES, value=centre.count)
        self.outside = QCheckBox()
        self.outside.setChecked(centre.outside)
        self.shifts = QComboBox()
        self.shifts.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.lead_days = NumberBox(0, 999)
        self.lead_days.setSpecialValueText(_("As given for each step"))
        self.lead_days.setSuffix(_(" days"))
        self.lead_days.setValue(centre.lead_days or 0)
        self.outside.toggled.connect(self.offer_hours)

    def widgets(self) -> list[QWidget]:
        """Returns the fields in the order of the page's columns."""
        return [self.name, self.work, self.count, self.shifts, self.outside, self.lead_days]

    def offer_hours(self) -> None:
        """Offers shifts for the shop's own machines, and kinds of days for outside work."""
        is_outside = self.outside.isChecked()
        presets = LEAD_DAYS if is_outside else SHIFT_PRESETS
        self.shifts.clear()
        for key, preset in presets.items():
            self.shifts.addItem(_(preset.title) if is_outside else preset.describe(), key)
        if is_outside == self._centre.outside:
            present = None if self._centre.shifts is None else preset_of(self._centre.shifts, presets)
            if present is None:
                self.shifts.addItem(_("As in the table of machines"), "")
            self.choose(present or "")
        self.count.setVisible(not is_outside)
        self.lead_days.setVisible(is_outside)

    def choose(self, preset: str) -> None:
        """Chooses these working hours, unless this centre does not offer them."""
        if (index := self.shifts.findData(preset)) >= 0:
            self.shifts.setCurrentIndex(index)

    def centre(self) -> WorkCentre:
        """Returns the work centre as the fields describe it."""
        preset = (SHIFT_PRESETS | LEAD_DAYS).get(self.shifts.currentData())
        is_outside = self.outside.isChecked()
        return replace(
            self._centre,
            count=self._centre.count if is_outside else self.count.value(),
            shifts=preset.shifts if preset else self._centre.shifts,
            outside=is_outside,
            lead_days=self.lead_days.value() or None,
        )


class WorkCentresDialog(FormDialog):
    """Shows a row of fields for each work centre, and under them the shop's holidays."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        hint = _(
            "How many machines does each work centre have, and when do they work? "
            "You can change this later, under Machines."
        )
        super().__init__(parent, _("Work centres"), _("OK"), hint)
        self._project = project
        self._instance = project.instance
        self._holidays = holidays(project.instance)
        hours = hours_of_work(project.instance)
        self.rows: dict[str, CentreRow] = {}
        for centre in work_centres(project.instance):
            lead_days = kept_lead_days(project.import_profile, centre.name)
            self.rows[centre.name] = CentreRow(replace(centre, lead_days=lead_days), hours[centre.name])
        self.all_shifts = self._make_all_shifts()
        self.holiday_list = QListWidget()
        self.form.addRow(_("&Shifts for all"), self.all_shifts)
        self._table = QScrollArea(widgetResizable=True)
        self._table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._table.setWidget(page := self._make_grid())
        self.form.addRow(self._table)
        self.form.addRow(_("Holidays"), self._make_holidays())
        self._show_holidays()
        self._order_tab_stops()
        resize_within_screen(self, max(760, page.sizeHint().width() + 60), page.sizeHint().height() + 190)

    def described(self) -> Project:
        """Returns the project as the fields describe it. Raises InputError if that does not fit the shop."""
        centres = [row.centre() for row in self.rows.values()]
        if any(centre.shifts for centre in centres) and not self._has_start():
            raise refusal(_("Shifts follow the clock, so the plan needs a start."))
        shop = with_work_centres(self._instance, [self._without_old_lead(centre) for centre in centres])
        shop = with_holidays(shop, self._holidays, former=holidays(self._instance))
        if (problems := validate(shop)) and not validate(self._instance):
            raise InputError(problems)
        profile = profile_with(self._project.import_profile, centres)
        return replace(self._project, instance=shop, import_profile=profile)

    def add_holiday(self) -> None:
        """Asks for the dates of a holiday, and adds it to the list."""
        if self._has_start() and (span := dialogs.ask_holiday(self, self._instance)):
            self._holidays = list(dict.fromkeys([*self._holidays, span]))
            self._show_holidays()

    def remove_holiday(self) -> None:
        """Removes the selected holiday from the list."""
        if (row := self.holiday_list.currentRow()) >= 0:
            del self._holidays[row]
            self._show_holidays()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling past a field must not change it, and Enter after a count goes on to the next."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        is_enter = isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and event.type() == QEvent.Type.KeyPress and isinstance(watched, QSpinBox):
            counts = [row.count for row in self.rows.values() if not row.outside.isChecked()]
            self._go_to_count(counts[counts.index(watched) + 1 :])
            return True
        return super().eventFilter(watched, event)

    def _without_old_lead(self, centre: WorkCentre) -> WorkCentre:
        """Drops a lead time that was not changed, as it would undo the exceptions that were typed since."""
        is_old = centre.lead_days == kept_lead_days(self._project.import_profile, centre.name)
        return replace(centre, lead_days=None) if is_old else centre

    def _has_start(self) -> bool:
        if self._instance.start is None:
            self._instance = replace(self._instance, start=dialogs.ask_start(self))
        return self._instance.start is not None

    def _make_all_shifts(self) -> QComboBox:
        box = QComboBox()
        box.setPlaceholderText(_("Choose…"))
        for key, preset in SHIFT_PRESETS.items():
            box.addItem(preset.describe(), key)
        box.activated.connect(self._give_all_shifts)
        return box

    def _give_all_shifts(self) -> None:
        preset = self.all_shifts.currentData()
        for row in self.rows.values():
            row.choose(preset)

    def _show_common_shifts(self) -> None:
        chosen = {row.shifts.currentData() for row in self.rows.values() if not row.outside.isChecked()}
        self.all_shifts.setCurrentIndex(self.all_shifts.findData(chosen.pop()) if len(chosen) == 1 else -1)

    def _make_grid(self) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(3)
        titles = [
            _("Work centre"),
            _("Work"),
            _("Machines"),
            _("Working hours"),
            _("Outside"),
            _("Lead time"),
        ]
        for column, title in enumerate(titles):
            heading = label(title)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            grid.addWidget(heading, 0, column, _RIGHT if column == 1 else Qt.AlignmentFlag.AlignLeft)
        for line, (name, row) in enumerate(self.rows.items(), 1):
            for column, widget in enumerate(row.widgets()):
                grid.addWidget(widget, line, column)
                widget.setAccessibleName(f"{name}: {titles[column]}")
            for field in (row.count, row.shifts, row.lead_days):
                field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
                field.installEventFilter(self)
            row.offer_hours()
            row.shifts.currentIndexChanged.connect(self._show_common_shifts)
        self._show_common_shifts()
        grid.setColumnStretch(len(titles) - 1, 1)
        grid.setRowStretch(len(self.rows) + 1, 1)
        return page

    def _make_holidays(self) -> QWidget:
        self.holiday_list.setAccessibleName(_("Holidays"))
        self.holiday_list.setFlow(QListWidget.Flow.LeftToRight)
        self.holiday_list.setWrapping(True)
        self.holiday_list.setSpacing(3)
        self.holiday_list.setFixedHeight(3 * self.fontMetrics().height() + 6)
        self._add = QPushButton(_("Add &holiday…"), autoDefault=False)
        self._remove = QPushButton(_("Remove"), autoDefault=False)
        self._add.clicked.connect(self.add_holiday)
        self._remove.clicked.connect(self.remove_holiday)
        line = QWidget()
        line.setFixedHeight(self.holiday_list.maximumHeight())
        layout = QHBoxLayout(line)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.holiday_list, 1)
        for button in (self._add, self._remove):
            layout.addWidget(button, alignment=Qt.AlignmentFlag.AlignTop)
        return line

    def _show_holidays(self) -> None:
        self.holiday_list.clear()
        self.holiday_list.addItems([_holiday_text(span, self._instance) for span in self._holidays])
        self.holiday_list.setCurrentRow(len(self._holidays) - 1)
        self._remove.setEnabled(bool(self._holidays))

    def _order_tab_stops(self) -> None:
        """Lets Tab go down the counts first, as every centre needs one and few need anything else."""
        rows = self.rows.values()
        counts = [row.count for row in rows]
        others = [field for row in rows for field in (row.shifts, row.outside, row.lead_days)]
        stops: Sequence[QWidget] = [
            self.all_shifts,
            *counts,
            *others,
            self.holiday_list,
            self._add,
            self._remove,
        ]
        for first, second in pairwise(stops):
            self.setTabOrder(first, second)
        self._go_to_count([row.count for row in rows if not row.outside.isChecked()])

    def _go_to_count(self, counts: list[QSpinBox]) -> None:
        """Selects the first of these counts for typing, or goes to OK if there is none."""
        if not counts:
            self.ok.setFocus()
            return
        counts[0].setFocus()
        counts[0].selectAll()
        self._table.ensureWidgetVisible(counts[0])


def _holiday_text(span: Span, instance: Instance) -> str:
    """Returns a holiday's dates, with their times of day only if it is not whole days."""
    begin, end = span
    if isinstance(begin, datetime) and isinstance(end, datetime) and begin.time() == end.time() == time():
        days = dict.fromkeys((begin.date(), (end - timedelta(days=1)).date()))
        return " – ".join(map(str, days))
    return " – ".join(format_moment(moment, instance) for moment in span)
