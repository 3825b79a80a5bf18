"""Draws the mark on a bad cell, and makes each kind of cell's editor."""

from datetime import datetime

from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QCalendarWidget,
    QComboBox,
    QLineEdit,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
    QWidgetAction,
)

from core.i18n import _
from fjsp_desktop.editors.model import Index, SheetModel
from fjsp_desktop.editors.sheets.sheet import Kind
from fjsp_desktop.icons import icon
from fjsp_desktop.moments import parse_moment
from fjsp_desktop.theme import ACCENT, ERROR

CORNER = 7


class SheetDelegate(QStyledItemDelegate):
    def __init__(self, model: SheetModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        current = option.state & QStyle.StateFlag.State_HasFocus
        option.state &= ~QStyle.StateFlag.State_HasFocus
        super().paint(painter, option, index)
        if (index.row(), index.column()) in self._model.marks:
            self._paint_mark(painter, option)
        if current:
            painter.save()
            painter.setPen(QPen(QColor(ACCENT), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
            painter.restore()

    def _paint_mark(self, painter: QPainter, option: QStyleOptionViewItem) -> None:
        colour, corner = QColor(ERROR), option.rect.topRight() + QPoint(1, 0)
        painter.save()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon([corner, corner - QPoint(CORNER, 0), corner + QPoint(0, CORNER)])
        colour.setAlpha(50)
        painter.fillRect(option.rect, colour)
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        sheet = self._model.sheet
        column = sheet.columns[index.column()]
        if column.kind is Kind.MOMENT and sheet.instance.start:
            return DatePicker(sheet.instance.start, parent)
        if not column.choices:
            return QLineEdit(parent)
        box = QComboBox(parent)
        box.setEditable(True)
        box.setCompleter(None)  # type: ignore[arg-type]
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.addItems(["", *column.choices])
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
        assert isinstance(line, QLineEdit)
        line.setText(index.data(Qt.ItemDataRole.EditRole) or "")
        line.selectAll()


class DatePicker(QLineEdit):
    """A date can be typed, cleared, or picked from a calendar, which keeps the time of day."""

    def __init__(self, start: datetime, parent: QWidget) -> None:
        super().__init__(parent)
        self._start = start
        action = self.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
        action.setToolTip(_("Pick a date (Alt+Down)"))
        action.triggered.connect(self.open_calendar)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.open_calendar()
        else:
            super().keyPressEvent(event)

    def open_calendar(self) -> None:
        menu, calendar, shown = QMenu(self), QCalendarWidget(), self._typed_date()
        calendar.setSelectedDate(QDate(shown.year, shown.month, shown.day))
        for signal in (calendar.clicked, calendar.activated):
            signal.connect(self._pick)
            signal.connect(menu.close)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()

    def _pick(self, day: QDate) -> None:
        self.setText(f"{day.toString(Qt.DateFormat.ISODate)} {self._typed_date():%H:%M}")

    def _typed_date(self) -> datetime:
        try:
            moment = parse_moment(self.text())
        except ValueError:
            return self._start
        return moment if isinstance(moment, datetime) else self._start
