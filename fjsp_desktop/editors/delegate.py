"""Makes each kind of cell's editor."""

from datetime import datetime

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
    QWidgetAction,
)

from core.i18n import _
from fjsp_desktop.common.icons import icon
from fjsp_desktop.common.moments import make_calendar, parse_moment
from fjsp_desktop.editors.model import Index, SheetModel
from fjsp_desktop.editors.sheets.sheet import Kind


class SheetDelegate(QStyledItemDelegate):
    def __init__(self, model: SheetModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model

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
        # Qt asks again whenever the table changes, which would wipe what has been typed.
        if editor.property("filled"):
            return
        editor.setProperty("filled", True)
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
        menu, calendar, shown = QMenu(self), make_calendar(), self._typed_date()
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
