"""The shared shape of the planning dialogs: a form that stays open until its answer can be used."""

from collections.abc import Callable, Container
from itertools import count
from typing import TypeVar

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from core.i18n import _
from core.model.problems import InputError, Problem, ProblemError
from fjsp_desktop.gantt.colours import theme_for
from fjsp_desktop.messages import label

T = TypeVar("T")
PROBLEMS_SHOWN = 4


def refusal(reason: str) -> InputError:
    return InputError([Problem("", reason)])


def free_name(template: str, taken: Container[str]) -> str:
    return next(name for number in count(1) if (name := template.format(number=number)) not in taken)


class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, action: str, hint: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(420)
        self.form, self.problem = QFormLayout(), label()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.problem.setWordWrap(True)
        self.problem.setStyleSheet(f"color: {theme_for(self.palette()).alarm.name()}")
        self.problem.hide()
        self._attempt: Callable[[], object] = lambda: None
        buttons = QDialogButtonBox()
        self.ok = buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole)
        self.dismiss = buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self._try)
        buttons.rejected.connect(self.reject)
        self.ok.setDefault(True)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        if hint:
            layout.addWidget(label(hint, hint=True))
        layout.addLayout(self.form)
        layout.addWidget(self.problem)
        layout.addStretch()
        layout.addWidget(buttons)

    def ask(self, answer: Callable[[], T]) -> T | None:
        """None on Cancel. A ProblemError from `answer` is shown under the form, which keeps its entries."""
        answers: list[T] = []
        self._attempt = lambda: answers.append(answer())
        self.exec()
        self.deleteLater()
        return answers[0] if answers else None

    def complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _try(self) -> None:
        try:
            self._attempt()
        except ProblemError as error:
            self.complain("\n".join(map(str, error.problems[:PROBLEMS_SHOWN])))
        else:
            self.accept()
