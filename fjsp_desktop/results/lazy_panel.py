"""A panel that does its work only while it can be seen."""

from PySide6.QtWidgets import QWidget

from fjsp_desktop.results.presenter import Presenter


class LazyPanel(QWidget):
    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self.presenter = presenter
        self.watched = False
        presenter.changed.connect(self.refresh)

    def set_watched(self, watched: bool) -> None:
        """For the dock's `visibilityChanged`: behind another tab a panel still counts as visible to Qt."""
        self.watched = watched
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError
