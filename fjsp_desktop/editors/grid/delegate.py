"""Makes each kind of cell's editor."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
    QWidgetAction,
)

from core.i18n import _
from fjsp_desktop.common.icons import icon
from fjsp_desktop.common.moments import make_calendar, parse_moment
from fjsp_desktop.editors.grid.model import Index, SheetModel
from fjsp_desktop.editors.sheets.lists import format_names, parse_names
from fjsp_desktop.editors.sheets.sheet import Kind


class SheetDelegate(QStyledItemDelegate):
    """Gives a cell a text field, a drop-down list, a calendar or a list to tick, by its column's kind."""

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
        if column.kind is Kind.NAMES:
            return NamesPicker(column.choices, parent)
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


class Picker(QLineEdit):
    """A field to type in, whose button or Alt+Down opens something to pick from."""

    def __init__(self, picture: str, tip: str, parent: QWidget) -> None:
        super().__init__(parent)
        action = self.addAction(icon(picture), QLineEdit.ActionPosition.TrailingPosition)
        action.setToolTip(tip)
        action.triggered.connect(self.pop_up)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.pop_up()
        else:
            super().keyPressEvent(event)

    def pop_up(self) -> None:
        """Opens the chooser under the field."""
        menu = QMenu(self)
        holder = QWidgetAction(menu)
        chooser = self.make_chooser(menu)
        holder.setDefaultWidget(chooser)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        chooser.setFocus()

    def make_chooser(self, menu: QMenu) -> QWidget:
        """Returns the widget to pick from. It writes the choice into the field, and may close `menu`."""
        raise NotImplementedError


class NamesPicker(Picker):
    """A field in which names are typed, or ticked in a list."""

    def __init__(self, choices: Sequence[str], parent: QWidget) -> None:
        super().__init__("down", _("Pick from a list (Alt+Down)"), parent)
        self._choices = choices

    def make_chooser(self, menu: QMenu) -> QWidget:
        names = QListWidget()
        typed = parse_names(self.text(), self._choices)
        for name in dict.fromkeys([*typed, *self._choices]):
            state = Qt.CheckState.Checked if name in typed else Qt.CheckState.Unchecked
            QListWidgetItem(name, names).setCheckState(state)
        names.setCurrentRow(0)
        names.itemChanged.connect(self._tick)
        names.itemActivated.connect(menu.close)
        return names

    def _tick(self, item: QListWidgetItem) -> None:
        others = [name for name in parse_names(self.text(), self._choices) if name != item.text()]
        ticked = item.checkState() == Qt.CheckState.Checked
        self.setText(format_names([*others, item.text()] if ticked else others))


class DatePicker(Picker):
    """A field in which a date is typed, cleared, or picked from a calendar, which keeps the time of day."""

    def __init__(self, start: datetime, parent: QWidget) -> None:
        super().__init__("calendar", _("Pick a date (Alt+Down)"), parent)
        self._start = start

    def make_chooser(self, menu: QMenu) -> QWidget:
        calendar = make_calendar()
        shown = self._typed_date()
        calendar.setSelectedDate(QDate(shown.year, shown.month, shown.day))
        for signal in (calendar.clicked, calendar.activated):
            signal.connect(self._pick)
            signal.connect(menu.close)
        return calendar

    def _pick(self, day: QDate) -> None:
        # With no time of day to keep, the column says what a bare date means, as it does for a typed one.
        clock = f" {self._typed_date():%H:%M}" if ":" in self.text() else ""
        self.setText(day.toString(Qt.DateFormat.ISODate) + clock)

    def _typed_date(self) -> datetime:
        try:
            moment = parse_moment(self.text())
        except ValueError:
            return self._start
        return moment if isinstance(moment, datetime) else self._start
