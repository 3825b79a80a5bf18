"""Where the evolution curve stands: under the Gantt chart if that leaves room, or else beside it."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSplitter

from fjsp_desktop.gantt.widget.canvas import LOWEST_LANE
from fjsp_desktop.solving.search_panel import SearchPanel
from fjsp_desktop.window.workbench import Workbench

PLOT_SHARE = 0.38
PLOT_HEIGHTS = 220, 360
"""The plot's least and greatest height, in pixels."""
READABLE_LANE = 22
"""The plot comes under the chart if the lanes keep this height, and leaves only once they would scroll.

The margin keeps it from jumping about while a search's plans gain or lose an AGV's lane.
"""


class ChartAndPlot(QSplitter):
    """The Gantt chart's area, with the evolution curve under it whenever there is room for both."""

    def __init__(self, workbench: Workbench, search: SearchPanel) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._chart_area = workbench.chart_area
        self._floor = workbench.floor.show_floor
        self._search = search
        self._plot = search.evolution
        self.addWidget(self._chart_area)
        self.setStretchFactor(0, 1)
        self.setHandleWidth(3)
        # Moving a widget within a resize would upset the layout that is under way.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._place)
        self._plot.changed.connect(self._soon.start)
        workbench.presenter.changed.connect(self._soon.start)
        self._floor.changed.connect(self._soon.start)
        self._plot.hide()

    @property
    def holds_plot(self) -> bool:
        """Whether the curve is under the chart, and not on the side panel's Algorithm page."""
        return self._plot.parent() is self

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._soon.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._soon.start()

    def _place(self) -> None:
        least, most = PLOT_HEIGHTS
        height = min(max(least, round(self.height() * PLOT_SHARE)), most)
        has_room = self._plot.has_curves and self._has_room(height)
        arrives = has_room and not self.holds_plot
        if arrives:
            self.addWidget(self._plot)
        elif self.holds_plot and not has_room:
            self._search.take_plot()
        self._plot.setVisible(self._plot.has_curves)
        if arrives:
            self.setSizes([self.height() - height, height])

    def _has_room(self, plot_height: int) -> bool:
        chart = self._chart_area.chart
        if self.isHidden() or self._floor.isChecked():
            return False
        if chart.scene is None:
            return self.holds_plot
        around_lanes = self._chart_area.height() - chart.height() + chart.frame.margin_height
        lane = LOWEST_LANE if self.holds_plot else READABLE_LANE
        return around_lanes + lane * chart.scene.layout.tops[-1] + plot_height <= self.height()
