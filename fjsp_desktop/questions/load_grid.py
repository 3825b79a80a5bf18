"""The load chart: a row for each resource and a column for each period, with a bar in each cell."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, QRectF, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from core.analysis.load import Cell, Load
from core.i18n import _
from core.model.instance import Instance
from core.model.ticks import to_units
from fjsp_desktop.gantt.layout.times import day_text
from fjsp_desktop.gantt.paint.colours import theme_for
from fjsp_desktop.questions.groupings import hours_number
from fjsp_desktop.results.table import ROOT, Index, Role

NEARLY_FULL = 0.9


class LoadModel(QAbstractTableModel):
    """Presents a `Load` with a row for each resource and a column for each period."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.load = Load([], {})
        self.names = list[str]()
        self._instance = Instance((), ())

    def fill(self, load: Load, instance: Instance) -> None:
        """Replaces the load on show."""
        self.beginResetModel()
        self.load = load
        self.names = list(load.rows)
        self._instance = instance
        self.endResetModel()

    def cell(self, index: Index) -> Cell:
        """Returns the hours of one resource in one period."""
        return self.load.rows[self.names[index.row()]][index.column()]

    def hours(self, ticks: int) -> str:
        """Spells ticks as a number of hours."""
        return hours_number(self._instance, to_units(ticks))

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.names)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.load.days)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        """Gives a cell's text, unless it has neither work nor working time."""
        if role != Role.DisplayRole or not ((cell := self.cell(index)).available or cell.planned):
            return None
        text = _("{planned} / {available} h")
        return text.format(planned=self.hours(cell.planned), available=self.hours(cell.available))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        is_period = orientation == Qt.Orientation.Horizontal
        return day_text(self.load.days[section]) if is_period else self.names[section]


class _Bars(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model = index.model()
        assert isinstance(model, LoadModel)
        cell = model.cell(index)
        theme = theme_for(option.palette)
        box = QRectF(option.rect).adjusted(2, 2, -2, -2)
        painter.save()
        if cell.available or cell.planned:
            colour = theme.caution if cell.share >= NEARLY_FULL else theme.accent
            if cell.planned > cell.available:
                colour = theme.alarm
            painter.fillRect(box, theme.shade(0.06))
            for ticks, strength in ((cell.planned, 0.25), (cell.setup, 0.5)):
                width = box.width() * ticks / max(cell.available, cell.planned)
                painter.fillRect(QRectF(box.x(), box.y(), width, box.height()), theme.wash(colour, strength))
            painter.setPen(theme.ink if cell.planned else theme.muted)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, index.data())
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setPen(QPen(theme.ink, 2))
            painter.drawRect(box)
        painter.restore()


class LoadGrid(QTableView):
    """Draws each cell of a `LoadModel` as a bar that fills with the load."""

    def __init__(self) -> None:
        super().__init__()
        self.source = LoadModel(self)
        self.setModel(self.source)
        self.setItemDelegate(_Bars(self))
        self.setAccessibleName(_("Load"))
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        widest = _("{planned} / {available} h").format(planned=88.8, available=88.8)
        periods = self.horizontalHeader()
        width = self.fontMetrics().horizontalAdvance(widest) + 28
        periods.setMinimumSectionSize(width)
        periods.setSectionResizeMode(periods.ResizeMode.Stretch)
        for header in (self.verticalHeader(), self.horizontalHeader()):
            header.setHighlightSections(False)
