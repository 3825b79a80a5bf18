"""Where the panels stand, at first and as the user left them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QByteArray, QObject, QSettings, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from core.i18n import _
from fjsp_desktop.common.actions import make_action

Area = Qt.DockWidgetArea
LAYOUT_VERSION = 3
FIRST_SIZE = QSize(1500, 900)
LOWER_HEIGHT = 230
MOST_SIDE_SHARE = 0.48


def make_dock(name: str, title: str, panel: QWidget, window: QMainWindow) -> QDockWidget:
    """Wraps a panel in a dock. Its place is saved under `name`."""
    dock = QDockWidget(title, window)
    dock.setObjectName(name)
    holder = QWidget()
    dock.setWidget(holder)
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(panel)
    dock.visibilityChanged.connect(partial(_hide_behind_a_tab, dock, panel))
    return dock


def _hide_behind_a_tab(dock: QDockWidget, panel: QWidget, is_in_front: bool) -> None:
    """Hides a panel whose tab is not in front.

    Qt only moves it off screen, where keys would still reach it.
    """
    is_behind = not is_in_front and not dock.isFloating() and dock.geometry().right() < 0
    if is_behind and panel.isAncestorOf(QApplication.focusWidget() or dock):
        dock.window().setFocus()
    panel.setVisible(not is_behind)


class Docks(QObject):
    """Arranges the side panel's pages as tabs, and the panel that compares plans under the chart.

    The lower panel stays hidden until it is asked for, so that the chart has the window's height.
    """

    def __init__(
        self,
        window: QMainWindow,
        central_widget: QWidget,
        side: Sequence[QDockWidget],
        lower: Sequence[QDockWidget],
    ) -> None:
        super().__init__(window)
        self._window = window
        self.side = side
        self.lower = lower
        self._central_widget = central_widget
        window.setCentralWidget(central_widget)
        self._usual_layout: QByteArray | None = None
        self._in_front: dict[Sequence[QDockWidget], QDockWidget] = {}
        self.show_side = self._switch_for(tuple(side), _("Side &panel"), "tables", "F9")
        self.show_lower = self._switch_for(tuple(lower), _("Compare plans"), "lower", "F8")
        self.widen = make_action(self, _("&Widen the side panel"), self._switch_width, "widen", ["Shift+F9"])
        self.unlock = make_action(self, _("&Unlock the panels"), self._show_titles)
        self.restore = make_action(self, _("&Reset the layout"), self.reset)
        for action in (self.widen, self.unlock):
            action.setCheckable(True)
        window.setCorner(Qt.Corner.BottomLeftCorner, Area.LeftDockWidgetArea)
        window.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        window.setTabPosition(Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        window.resize(FIRST_SIZE.boundedTo(window.screen().availableSize() * 0.9))
        self.reset()
        self._show_titles()

    def recall(self) -> None:
        """Restores the layout of the last session.

        Call it once the toolbar exists, whose place is saved too.
        """
        window = self._window
        geometry = QSettings().value("window/geometry")
        state = QSettings().value("window/docks")
        if isinstance(geometry, QByteArray) and isinstance(state, QByteArray):
            window.restoreGeometry(geometry)
            window.restoreState(state, LAYOUT_VERSION)
            self._show_titles()
        elif window.size() != FIRST_SIZE:
            window.setWindowState(Qt.WindowState.WindowMaximized)

    def reset(self) -> None:
        """Puts every panel back where it is at the first start."""
        self.narrow()
        window = self._window
        for docks, area in ((self.side, Area.LeftDockWidgetArea), (self.lower, Area.BottomDockWidgetArea)):
            for dock in docks:
                dock.setFloating(False)
                window.addDockWidget(area, dock)
                dock.show()
            for dock in docks[1:]:
                window.tabifyDockWidget(docks[0], dock)
            docks[0].raise_()
        window.resizeDocks([self.lower[0]], [LOWER_HEIGHT], Qt.Orientation.Vertical)
        width = min(self.side[0].sizeHint().width(), round(window.width() * MOST_SIDE_SHARE))
        window.resizeDocks([self.side[0]], [width], Qt.Orientation.Horizontal)
        self.hide_lower()

    def turn_to(self, page: QDockWidget) -> None:
        """Brings a page to the front, and shows its panel if that was hidden."""
        if page in self.lower:
            self.narrow()
        if page.isHidden():
            self._show(tuple(self.side if page in self.side else self.lower), True)
        page.raise_()

    def hide_lower(self) -> None:
        """Hides what is under the chart."""
        for dock in self.lower:
            dock.hide()

    def narrow(self) -> None:
        """Brings the chart back, if the side panel has taken its room."""
        if self._usual_layout is not None:
            page = self._in_front[tuple(self.side)]
            self._central_widget.show()
            self._window.restoreState(self._usual_layout)
            page.raise_()
            self._usual_layout = None
            self.widen.setChecked(False)

    def remember(self) -> None:
        """Saves the layout for the next session."""
        self.narrow()
        QSettings().setValue("window/geometry", self._window.saveGeometry())
        QSettings().setValue("window/docks", self._window.saveState(LAYOUT_VERSION))

    def _switch_width(self) -> None:
        if not self.widen.isChecked():
            self.narrow()
            return
        self._usual_layout = self._window.saveState()
        self._show(tuple(self.side), True)
        for widget in (self._central_widget, *self.lower):
            widget.hide()

    def _switch_for(self, docks: tuple[QDockWidget, ...], text: str, picture: str, key: str) -> QAction:
        """Makes the command that shows or hides these panels together."""

        def switch() -> None:
            shown = action.isChecked()
            self.narrow()
            self._show(docks, shown)

        def follow(dock: QDockWidget, is_in_front: bool) -> None:
            action.setChecked(any(not dock.isHidden() for dock in docks))
            if is_in_front:
                self._in_front[docks] = dock

        action = make_action(self, text, switch, picture, [key])
        action.setCheckable(True)
        self._in_front[docks] = docks[0]
        for dock in docks:
            dock.visibilityChanged.connect(partial(follow, dock))
        return action

    def _show(self, docks: tuple[QDockWidget, ...], shown: bool) -> None:
        """The page that was in front comes back in front."""
        page = self._in_front[docks]
        for dock in docks:
            dock.setVisible(shown)
        page.raise_()
        self._in_front[docks] = page

    def _show_titles(self) -> None:
        """A title bar is only needed to drag a panel by, and takes room from the chart."""
        for dock in (*self.side, *self.lower):
            if old := dock.titleBarWidget():
                old.deleteLater()
            titled = self.unlock.isChecked() or dock.isFloating()
            dock.setTitleBarWidget(None if titled else QWidget(dock))  # type: ignore[arg-type]
