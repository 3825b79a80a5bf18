"""Find (Ctrl+F): what is looked for, how names match it, and the bar in which it is typed.

A view that can be searched makes a `FindBar`, follows its `changed` signal and calls `serve`. The window
has one Ctrl+F, which calls `open_find_bar`.
"""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple
from unicodedata import normalize

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QHBoxLayout, QLineEdit, QToolButton, QWidget

from core.i18n import _
from fjsp_desktop.common.icons import icon
from fjsp_desktop.common.messages import label

_BAR_PROPERTY = "findBar"


class Query(NamedTuple):
    """What is typed and ticked in a find bar."""

    text: str = ""
    late_only: bool = False
    at_risk: bool = False
    """With `late_only` too, either kind of order is found."""

    @property
    def terms(self) -> list[str]:
        """The terms, all of which must match. Commas separate them, but not spaces, which names hold."""
        return [term for part in re.split("[,、]", _folded(self.text)) if (term := part.strip())]

    @property
    def is_empty(self) -> bool:
        return not self.terms and not self.late_only and not self.at_risk


def matching(term: str, names: Iterable[str]) -> list[str]:
    """Returns the names that hold the term. A whole name finds only itself, so "M1" is not "M10"."""
    holding = [name for name in names if term in _folded(name)]
    return [name for name in holding if _folded(name) == term] or holding


def _folded(text: str) -> str:
    """Drops case, and turns the full-width letters of a Chinese keyboard into plain ones."""
    return normalize("NFKC", text).casefold()


class FindBar(QWidget):
    """The row in which a query is typed. It is hidden until it is opened."""

    opened = Signal()
    changed = Signal(object)
    stepped = Signal(int)
    """1 for the next match, and -1 for the one before."""

    def __init__(self, hint: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._served: QWidget | None = None
        self.field = QLineEdit()
        self.late_only = QCheckBox(_("Late only"))
        self.outcome = label(hint=True)
        self.field.setPlaceholderText(hint)
        self.field.setAccessibleName(_("Find"))
        self.field.setMaximumWidth(320)
        self.outcome.setWordWrap(False)
        self.late_only.hide()
        self.at_risk = QCheckBox(_("At risk"))
        self.at_risk.setToolTip(_("On time in the plan, but with a chance below 90%"))
        self.at_risk.hide()
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 4, 4, 0)
        row.addWidget(self.field, 3)
        row.addWidget(self._button("up", _("Previous match (Shift+Enter)"), lambda: self.stepped.emit(-1)))
        row.addWidget(self._button("down", _("Next match (Enter)"), lambda: self.stepped.emit(1)))
        row.addWidget(self.late_only)
        row.addWidget(self.at_risk)
        row.addWidget(self.outcome, 1)
        row.addWidget(self._button("find-close", _("Stop finding (Esc)"), self.dismiss))
        self.field.textChanged.connect(self._announce)
        self.late_only.toggled.connect(self._announce)
        self.at_risk.toggled.connect(self._announce)
        self.hide()

    @property
    def query(self) -> Query:
        return Query(self.field.text(), self.late_only.isChecked(), self.at_risk.isChecked())

    def serve(self, view: QWidget) -> None:
        """Makes Ctrl+F open this bar while the focus is in `view`. Closing it gives the focus back."""
        self._served = view
        view.setProperty(_BAR_PROPERTY, self)

    def offer_late_only(self, offered: bool) -> None:
        """Shows or hides the box for late orders, which only views that know due dates have."""
        self.late_only.setVisible(offered)
        self.late_only.setChecked(offered and self.late_only.isChecked())

    def offer_at_risk(self, offered: bool) -> None:
        """Shows or hides the box for orders at risk, which only views that know the chances have."""
        self.at_risk.setVisible(offered)
        self.at_risk.setChecked(offered and self.at_risk.isChecked())

    def open(self) -> None:
        """Shows the bar, ready for typing."""
        self.opened.emit()
        self.show()
        self.field.setFocus()
        self.field.selectAll()

    def dismiss(self) -> None:
        """Hides the bar and clears its query, so that no view stays filtered without saying so."""
        if self._served and self.isAncestorOf(QApplication.focusWidget() or self._served):
            self._served.setFocus()
        self.field.clear()
        self.late_only.setChecked(False)
        self.at_risk.setChecked(False)
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.stepped.emit(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)

    def _announce(self) -> None:
        self.changed.emit(self.query)

    def _button(self, picture: str, tip: str, run: Callable[[], object]) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setIcon(icon(picture))
        button.setToolTip(tip)
        button.setAccessibleName(tip)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(run)
        return button


def open_find_bar(default: FindBar) -> None:
    """Opens the bar of the view that has the focus, or else `default`."""
    widget = QApplication.focusWidget()
    while widget is not None and widget.property(_BAR_PROPERTY) is None:
        widget = widget.parentWidget()
    (default if widget is None else widget.property(_BAR_PROPERTY)).open()
