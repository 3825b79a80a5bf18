"""What forms share."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QLocale, QSignalBlocker, QSize
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from core.i18n import _
from core.model.problems import InputError, Problem, ProblemError
from core.model.ticks import format_units
from fjsp_desktop.common.messages import label

T = TypeVar("T")
PROBLEMS_SHOWN = 4


def refusal(reason: str) -> InputError:
    """Returns an error that a form shows under its fields."""
    return InputError([Problem("", reason)])


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    """Resizes a window, but not beyond its screen. At 200%, a full HD screen is only 960 by 540."""
    window.resize(QSize(width, height).boundedTo(_room_for(window)))


def _room_for(window: QWidget) -> QSize:
    return window.screen().availableSize() - QSize(60, 80)


class FormDialog(QDialog):
    """A form with a main button and Cancel, which stays open until its answer can be used."""

    def __init__(self, parent: QWidget, title: str, action: str, hint: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(420)
        self.form = QFormLayout()
        self.problem = label(hint=True)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.problem.setObjectName("refusal")
        self.problem.hide()
        self._attempt: Callable[[], object] = lambda: None
        buttons = QDialogButtonBox()
        self.ok = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        self.cancel = buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self._try)
        buttons.rejected.connect(self.reject)
        self.ok.setDefault(True)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        if hint:
            layout.addWidget(label(hint, hint=True))
        layout.addLayout(self.form, 1)
        layout.addWidget(self.problem)
        layout.addWidget(buttons)

    def ask(self, answer: Callable[[], T]) -> T | None:
        """Shows the form, and returns what `answer` gives when it is confirmed, or None on Cancel.

        A ProblemError from `answer` is shown under the form, which keeps its entries.
        """
        answers: list[T] = []
        self._attempt = lambda: answers.append(answer())
        if self.focusWidget() is None and self.form.count():
            roles = QFormLayout.ItemRole
            first = self.form.itemAt(0, roles.FieldRole) or self.form.itemAt(0, roles.SpanningRole)
            if first and (field := first.widget()):
                field.setFocus()
        self.exec()
        self.deleteLater()
        return answers[0] if answers else None

    def show_problem(self, text: str) -> None:
        """Shows the text under the form. An empty one hides the line."""
        self.problem.setText(text)
        self.problem.setVisible(bool(text))
        self.grow_to_fit()

    def grow_to_fit(self) -> None:
        """Makes room for rows that have appeared or grown, as far as the screen allows."""
        self.form.invalidate()
        width = max(self.width(), self.minimumSizeHint().width())
        needed = QSize(width, self.heightForWidth(width))
        self.resize(needed.boundedTo(_room_for(self)).expandedTo(self.size()))

    def _try(self) -> None:
        finish_typing()
        try:
            self._attempt()
        except ProblemError as error:
            self.show_problem("\n".join(map(str, error.problems[:PROBLEMS_SHOWN])))
        else:
            self.accept()


class NumberBox(QDoubleSpinBox):
    """A number field that shows no needless decimals, and signals a typed value only once it is complete."""

    def __init__(self, least: float, most: float, step: float = 1, decimals: int = 3) -> None:
        super().__init__(decimals=decimals, minimum=least, maximum=most, singleStep=step)
        self.setKeyboardTracking(False)
        self.setLocale(QLocale.c())

    def textFromValue(self, value: float) -> str:
        return format_units(value)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        """Turns a comma into a point as it is typed. Qt would drop it, and read 1,5 as 15."""
        return super().validate(text.replace(",", "."), position)


class QuantityBox(NumberBox):
    """A field for pieces, or for a fraction of metres or kilograms."""

    def __init__(self) -> None:
        super().__init__(0.001, 1e9)
        self.setKeyboardTracking(True)
        self.setValue(1)

    def quantity(self) -> float:
        """Returns an int if the value is whole, so that such a shop keeps its older file format."""
        return int(self.value()) if self.value() % 1 == 0 else self.value()


def show_value(box: NumberBox, value: float) -> None:
    """Sets the value without a signal, and without disturbing what is being typed if it is the same."""
    if box.value() != value:
        with QSignalBlocker(box):
            box.setValue(min(max(value, box.minimum()), box.maximum()))


def finish_typing() -> None:
    """Commits a half-entered cell or field, which a shortcut or a toolbar button would leave out."""
    focus = owner = QApplication.focusWidget()
    while owner and not isinstance(owner, QAbstractItemView):
        owner = owner.parentWidget()
    if isinstance(focus, QLineEdit | QAbstractSpinBox | QComboBox):
        focus.clearFocus()
        (owner or focus).setFocus()
