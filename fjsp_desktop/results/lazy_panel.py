"""A panel that does its work only while it can be seen."""

from PySide6.QtWidgets import QWidget

from fjsp_desktop.results.presenter import Presenter


class LazyPanel(QWidget):
    """Follows the presenter. Subclasses put off slow work while `watched` is false."""

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self.presenter = presenter
        self.watched = False
        presenter.changed.connect(self.refresh)

    def set_watched(self, watched: bool) -> None:
        """Takes the dock's `visibilityChanged`, since Qt counts a panel behind another tab as visible."""
        self.watched = watched
        self.refresh()

    def refresh(self) -> None:
        """Shows the presenter's plan."""
        raise NotImplementedError
