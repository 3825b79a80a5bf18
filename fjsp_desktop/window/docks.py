"""Where the panels stand, at first and as the user left them."""

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, QObject, QSettings, QSize, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from core.i18n import _
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.icons import icon

Area = Qt.DockWidgetArea
LAYOUT_VERSION = 1
FIRST_SIZE = QSize(1500, 900)
LOWER_HEIGHT = 170


def make_dock(name: str, title: str, panel: QWidget, window: QMainWindow) -> QDockWidget:
    dock = QDockWidget(title, window)
    dock.setObjectName(name)
    dock.setWidget(panel)
    return dock


class Docks(QObject):
    def __init__(
        self,
        window: QMainWindow,
        centre: QWidget,
        left: QDockWidget,
        lower: Sequence[QDockWidget],
        right: QDockWidget,
    ) -> None:
        super().__init__(window)
        self._window, self.left, self.lower, self.right = window, left, lower, right
        self._centre = centre
        window.setCentralWidget(centre)
        self._usual_layout: QByteArray | None = None
        self.show_left, self.show_right = left.toggleViewAction(), right.toggleViewAction()
        self.show_left.setShortcut("F9")
        self.show_left.setIcon(icon("tables"))
        self.show_right.setIcon(icon("settings"))
        self.show_lower = make_action(self, _("Panels under the chart"), self._switch_lower, "lower", ["F8"])
        self.widen = make_action(self, _("&Widen the tables"), self._switch_width, "widen", ["Shift+F9"])
        self.unlock = make_action(self, _("&Unlock the panels"), self._show_titles)
        self.restore = make_action(self, _("&Reset the layout"), self.reset)
        for action in (self.show_lower, self.widen, self.unlock):
            action.setCheckable(True)
        for dock in lower:
            dock.toggleViewAction().toggled.connect(self._follow_lower)
        self.show_left.triggered.connect(self.narrow)
        window.setCorner(Qt.Corner.BottomLeftCorner, Area.LeftDockWidgetArea)
        window.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        window.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.resize(FIRST_SIZE.boundedTo(window.screen().availableSize() * 0.9))
        self.reset()
        self._show_titles()

    def recall(self) -> None:
        """Call once the toolbar is there, as its place is saved with the panels'."""
        window = self._window
        geometry, state = (QSettings().value(f"window/{key}") for key in ("geometry", "docks"))
        if isinstance(geometry, QByteArray) and isinstance(state, QByteArray):
            window.restoreGeometry(geometry)
            window.restoreState(state, LAYOUT_VERSION)
            self._show_titles()
        elif window.size() != FIRST_SIZE:
            window.setWindowState(Qt.WindowState.WindowMaximized)

    def reset(self) -> None:
        self.narrow()
        window = self._window
        places = {self.left: Area.LeftDockWidgetArea, self.right: Area.RightDockWidgetArea}
        for dock in (self.left, self.right, *self.lower):
            dock.setFloating(False)
            window.addDockWidget(places.get(dock, Area.BottomDockWidgetArea), dock)
            dock.setVisible(dock is not self.right)
        for dock in self.lower[1:]:
            window.tabifyDockWidget(self.lower[0], dock)
        self.lower[0].raise_()
        window.resizeDocks([self.lower[0]], [LOWER_HEIGHT], Qt.Orientation.Vertical)
        window.resizeDocks([self.left], [self.left.sizeHint().width()], Qt.Orientation.Horizontal)

    def narrow(self) -> None:
        """Brings the chart back, if the tables have taken its room."""
        if self._usual_layout is not None:
            self._centre.show()
            self._window.restoreState(self._usual_layout)
            self._usual_layout = None
            self.widen.setChecked(False)

    def remember(self) -> None:
        self.narrow()
        QSettings().setValue("window/geometry", self._window.saveGeometry())
        QSettings().setValue("window/docks", self._window.saveState(LAYOUT_VERSION))

    def _switch_width(self) -> None:
        if not self.widen.isChecked():
            self.narrow()
            return
        self._usual_layout = self._window.saveState()
        self.left.show()
        for widget in (self._centre, self.right, *self.lower):
            widget.hide()

    def _switch_lower(self) -> None:
        shown = self.show_lower.isChecked()
        self.narrow()
        for dock in self.lower:
            dock.setVisible(shown)

    def _follow_lower(self) -> None:
        self.show_lower.setChecked(any(dock.toggleViewAction().isChecked() for dock in self.lower))

    def _show_titles(self) -> None:
        """A title bar is only needed to drag a panel by, and takes room from the chart."""
        for dock in (self.left, *self.lower):
            if old := dock.titleBarWidget():
                old.deleteLater()
            titled = self.unlock.isChecked() or dock.isFloating()
            dock.setTitleBarWidget(None if titled else QWidget(dock))  # type: ignore[arg-type]
