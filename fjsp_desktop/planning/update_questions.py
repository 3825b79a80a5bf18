"""The questions of an update, each with a box for its answer."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QScrollArea, QWidget

from core.i18n import _
from core.update.questions import Ask, Question
from fjsp_desktop.common.messages import label

ROWS_IN_VIEW = 4
MOST_SHOWN = 200
"""Open questions come first, so any beyond this limit appear as the others are answered."""


class _AnswerBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a box must not change an answer


class QuestionList(QScrollArea):
    """Shows an update's questions, the open ones first, and collects the answers."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName(_("Questions"))
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.answers: dict[tuple[Ask, str], str] = {}
        """The answers that the planner chose, without those that are only suggested."""
        self.boxes: dict[tuple[Ask, str], QComboBox] = {}
        self._shown: dict[tuple[Ask, str], tuple[str, list[str]]] = {}

    def show_questions(self, questions: Sequence[Question]) -> None:
        """Shows these questions. The rows stay in place as long as the questions are the same."""
        ordered = sorted(questions, key=lambda each: (each.answer is not None, list(Ask).index(each.kind)))
        by_key = {(each.kind, each.subject): each for each in ordered[:MOST_SHOWN]}
        shown = {key: (each.text, list(each.options)) for key, each in by_key.items()}
        if shown != self._shown:
            self._shown = shown
            self._build(list(by_key.values()))
        for key, question in by_key.items():
            box = self.boxes[key]
            for at, wording in enumerate(question.options.values()):
                box.setItemText(at, wording)
            box.setCurrentIndex(box.findData(question.answer))

    def _build(self, questions: list[Question]) -> None:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setHorizontalSpacing(12)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(questions), 1)
        self.boxes = {}
        for row, question in enumerate(questions):
            name = (
                question.subject.rpartition(":")[0] if question.kind == Ask.RUNNING_ON else question.subject
            )
            subject = label(name)
            subject.setWordWrap(False)
            text = label(question.text)
            text.setWordWrap(True)
            box = self._box(question)
            if name:
                grid.addWidget(subject, row, 0)
                grid.addWidget(text, row, 1)
            else:
                grid.addWidget(text, row, 0, 1, 2)
            grid.addWidget(box, row, 2)
        scrolled = self.verticalScrollBar().value()
        self.setWidget(page)
        QTimer.singleShot(0, self, partial(self.verticalScrollBar().setValue, scrolled))
        row_height = 2 * self.fontMetrics().lineSpacing() + grid.verticalSpacing()
        margins = grid.contentsMargins()
        self.setFixedHeight(min(len(questions), ROWS_IN_VIEW) * row_height + margins.top() + margins.bottom())

    def _box(self, question: Question) -> QComboBox:
        box = _AnswerBox(placeholderText=_("Choose…"))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        box.setAccessibleName(f"{question.subject} {question.text}".strip())
        for answer, wording in question.options.items():
            box.addItem(wording, answer)
        key = question.kind, question.subject
        box.activated.connect(partial(self._take, key))
        self.boxes[key] = box
        return box

    def _take(self, key: tuple[Ask, str], index: int) -> None:
        self.answers[key] = self.boxes[key].itemData(index)
        self.answered.emit()
