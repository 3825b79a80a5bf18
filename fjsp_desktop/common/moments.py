"""Showing, reading and editing a moment: a date where the shop has a start, else units since zero."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from PySide6.QtCore import QDate, QDateTime, QLocale, Qt, QTimeZone, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QTextCharFormat
from PySide6.QtWidgets import (
    QApplication,
    QCalendarWidget,
    QDateTimeEdit,
    QHBoxLayout,
    QLabel,
    QToolButton,
    QToolTip,
    QWidget,
)

from core.formats.text.dates import DAY_START, as_datetime, read_date, read_moment
from core.formats.text.numbers import read_number
from core.i18n import N_, _
from core.model.calendar import Clock
from core.model.instance import Instance, Moment
from core.model.ticks import format_units, to_units
from fjsp_desktop.common.forms import NumberBox
from fjsp_desktop.common.icons import INK
from fjsp_desktop.common.messages import tooltip

UNIT_NAMES = {"s": N_("s"), "min": N_("min"), "h": N_("h")}
DAY_NAMES = (N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun"))
LARGEST = 1e9


def format_moment(moment: Moment, instance: Instance) -> str:
    """Spells a moment as "2027-01-11 06:00" or "90", which `parse_moment` reads back."""
    if not isinstance(moment, datetime):
        if instance.start is None:
            return format_units(moment)
        moment = Clock(instance).date(moment)
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def moment_units(moment: Moment, instance: Instance) -> float:
    """Returns a date or a time as units since the plan's start."""
    return to_units(Clock(instance).ticks(moment))


def parse_piece_time(text: str) -> float:
    """Reads a number with any decimals. Raises ValueError with the reason, in a planner's words."""
    number = read_number(text)
    if abs(number) > LARGEST:
        raise ValueError(_('"{text}" is too large.').format(text=text))
    return number


def parse_number(text: str) -> float:
    """Reads a number of up to three decimals. Raises ValueError with the reason, in a planner's words."""
    number = parse_piece_time(text)
    if abs(round(number, 3) - number) > 1e-9:
        raise ValueError(_('"{text}" has more than three decimals.').format(text=text))
    return number


def parse_moment(text: str, bare_date: timedelta = DAY_START) -> Moment:
    """Reads a number, or a date as an import does. `bare_date` is the time of a date that gives none."""
    moment = read_moment(text, bare_date)
    return moment if isinstance(moment, datetime) else parse_number(text)


def make_calendar() -> QCalendarWidget:
    """Returns a calendar that can be read in both themes and in the interface's language."""
    calendar = QCalendarWidget()
    weekend = QTextCharFormat()
    # The system's own locale takes its month names from the time format, which may be another language's.
    calendar.setLocale(QLocale(QLocale().name()))
    # Qt's red cannot be read on the dark theme, and its own size cuts off the last week.
    weekend.setForeground(QColor(INK))
    for day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
        calendar.setWeekdayTextFormat(day, weekend)
    # Qt's black arrows cannot be seen on the blue bar.
    for name, arrow in (("prevmonth", Qt.ArrowType.LeftArrow), ("nextmonth", Qt.ArrowType.RightArrow)):
        if button := calendar.findChild(QToolButton, f"qt_calendar_{name}"):
            button.setArrowType(arrow)
    line = calendar.fontMetrics().height()
    calendar.setMinimumSize(line * 20, line * 15)
    return calendar


class DateEdit(QDateTimeEdit):
    """A field for a date and time, with a calendar. It works in UTC, where no hour is skipped in spring."""

    def __init__(self, value: datetime, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setTimeZone(QTimeZone.utc())
        self.setCalendarPopup(True)
        self.setCalendarWidget(make_calendar())
        self.setKeyboardTracking(False)
        self._typed_in: int | None = None
        self.set_date(value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Lets a whole date be typed or pasted.

        Qt moves on after a full section and again at a separator, so "01-12 09" would become the 1st, 12:09.
        """
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste()
            return
        text = event.text()
        if text.isdigit() and self.lineEdit().selectedText() == self.text():
            # Qt would refuse a digit in place of the whole date.
            self.setCurrentSectionIndex(0)
            self.setSelectedSection(QDateTimeEdit.Section.YearSection)
        section = self.currentSectionIndex()
        if not text or text not in "-/.: ":
            super().keyPressEvent(event)
            self._typed_in = section if text.isdigit() else self._typed_in
        elif section == self._typed_in and section < self.sectionCount() - 1:
            self.focusNextPrevChild(True)

    def _paste(self) -> None:
        try:
            self.set_date(as_datetime(read_date(QApplication.clipboard().text().strip())))
        except ValueError as error:
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tooltip(str(error)), self)

    def set_date(self, value: datetime) -> None:
        """Shows the date, with its seconds only if it has some."""
        self.setDisplayFormat("yyyy-MM-dd HH:mm:ss" if value.second else "yyyy-MM-dd HH:mm")
        self.setDateTime(QDateTime.fromString(f"{value.isoformat()}Z", Qt.DateFormat.ISODate))

    def value(self) -> datetime:
        """Returns the date on show, including what is still being typed."""
        # With tracking the value is already up to date, and interpreting would disturb the typing.
        if not self.keyboardTracking():
            self.interpretText()
        return datetime.fromisoformat(self.dateTime().toString(Qt.DateFormat.ISODate)).replace(tzinfo=None)


class DayEdit(DateEdit):
    """A field for a day with no time. It signals while it is being typed in."""

    def __init__(self, day: date) -> None:
        super().__init__(datetime.combine(day, time.min))
        self.setKeyboardTracking(True)

    def set_date(self, value: datetime) -> None:
        """Shows only the day."""
        self.setDisplayFormat("yyyy-MM-dd")
        self.setDate(QDate(value.year, value.month, value.day))


class MomentEdit(QWidget):
    """A field for a date, or for a time in a shop with no start. It signals while it is being typed in."""

    changed = Signal()

    def __init__(self, instance: Instance, moment: Moment = 0, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._instance = instance
        self._given = moment
        self.field: DateEdit | NumberBox
        if instance.start is None:
            self.field = NumberBox(-LARGEST, LARGEST)
            self.field.setKeyboardTracking(True)
            self.field.setSuffix(f" {_(UNIT_NAMES[instance.time_unit])}")
            self.field.valueChanged.connect(self.changed)
        else:
            self.field = DateEdit(instance.start)
            self.field.setKeyboardTracking(True)
            self.field.dateTimeChanged.connect(self.changed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.field)
        self.setFocusProxy(self.field)
        self.set_moment(moment)
        if isinstance(self.field, DateEdit):
            # The chart and the shop floor speak of weekdays.
            self.weekday = QLabel()
            self.weekday.setFixedWidth(max(self.fontMetrics().horizontalAdvance(_(day)) for day in DAY_NAMES))
            layout.setStretch(0, 1)
            layout.addWidget(self.weekday)
            self.changed.connect(self._show_weekday)
            self._show_weekday()

    def set_moment(self, moment: Moment) -> None:
        """Shows the moment in the form that the field has."""
        self._given = moment
        if isinstance(self.field, DateEdit):
            self.field.set_date(self._date(moment))
        else:
            self.field.setValue(moment_units(moment, self._instance))

    def moment(self) -> Moment:
        """Returns the date or the time on show."""
        return self.field.value()

    def units(self) -> float:
        """Returns the moment in units. One that was left as set is exact beyond the seconds on show."""
        shown = self.moment()
        unchanged = isinstance(shown, datetime) and shown == self._date(self._given)
        return moment_units(self._given if unchanged else shown, self._instance)

    def follow(self, leader: "MomentEdit") -> None:
        """Makes it move as far as `leader` does. Dates move by clock time, so whole minutes stay whole."""
        last: Any = leader.moment()

        def move() -> None:
            nonlocal last
            shift = leader.moment() - last
            last = leader.moment()
            with suppress(OverflowError):
                self.set_moment(self.moment() + shift)

        leader.changed.connect(move)

    def _date(self, moment: Moment) -> datetime:
        return moment if isinstance(moment, datetime) else Clock(self._instance).date(moment)

    def _show_weekday(self) -> None:
        assert isinstance(self.field, DateEdit)
        self.weekday.setText(_(DAY_NAMES[self.field.date().dayOfWeek() - 1]))
