"""What is wrong with the shop. It takes no room while nothing is."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from core.i18n import _, ngettext
from core.model.problems import Problem
from fjsp_desktop.common.icons import icon
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.theme import ERROR

MOST_LISTED = 100


class ProblemList(QWidget):
    """Lists the shop's problems, and signals the one that is clicked."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._problems: Sequence[Problem] = ()
        self._icon = icon("problem", ERROR)
        self._heading = label()
        self._heading.setObjectName("heading")
        self.list = QListWidget()
        self.list.setObjectName("problems")
        self.list.setWordWrap(True)
        self.list.setAccessibleName(_("Problems"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setFixedHeight(self.fontMetrics().height() * 6)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._heading)
        layout.addWidget(self.list)
        self.hide()

    def show_problems(self, problems: Sequence[Problem]) -> None:
        """Shows these problems, or hides the list if there are none."""
        self._problems = problems
        heading = ngettext(
            "{count} thing to fix before solving", "{count} things to fix before solving", len(problems)
        )
        self._heading.setText(heading.format(count=len(problems)))
        self.list.clear()
        for problem in problems[:MOST_LISTED]:
            QListWidgetItem(self._icon, str(problem), self.list)
        self.setVisible(bool(problems))

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._problems[self.list.row(item)])
