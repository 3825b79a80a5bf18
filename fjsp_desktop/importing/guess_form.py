"""Each guess as a box in which it can be corrected."""

from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFrame, QScrollArea, QVBoxLayout, QWidget

from core.formats.guesses import Guess
from core.i18n import _
from fjsp_desktop.common.messages import label, tooltip


class GuessBox(QComboBox):
    corrected = Signal(str, str)

    def __init__(self, guess: Guess) -> None:
        super().__init__()
        self._key, self._value = guess.key, guess.value
        self.setObjectName(guess.key)
        self.setAccessibleName(guess.label)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setPlaceholderText(_("Choose…"))
        for value, text in guess.options.items():
            self.addItem(text, value)
        if guess.value and guess.value not in guess.options:
            self.addItem(guess.value, guess.value)
        self.setEditable(guess.free)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setCurrentIndex(self.findData(guess.value))
        self.setToolTip(tooltip(self.currentText()))
        self.view().setMinimumWidth(min(500, self.view().sizeHintForColumn(0) + 30))
        self.activated.connect(self.commit)
        if edit := self.lineEdit():
            edit.setPlaceholderText(_("Choose or type…"))
            edit.setCursorPosition(0)
            edit.editingFinished.connect(self.commit)

    def commit(self) -> None:
        text = self.currentText().strip()
        value = self.itemData(self.findText(text)) or text
        if value and value != self._value:
            self._value = value
            self.corrected.emit(self._key, value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a box must not change how the file is read


class GuessForm(QScrollArea):
    corrected = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 50)

    def show_guesses(self, guesses: Iterable[Guess]) -> None:
        """An open question comes first."""
        page, position = QWidget(), self.verticalScrollBar().value()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.setSpacing(2)
        for guess in sorted(guesses, key=lambda guess: guess.value is not None):
            caption, box = label(guess.label), GuessBox(guess)
            caption.setWordWrap(True)
            if guess.value is None:
                caption.setObjectName("refusal")
                position = 0
            box.corrected.connect(self.corrected)
            layout.addWidget(caption)
            layout.addWidget(box)
            layout.addSpacing(6)
        layout.addStretch()
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
        self.verticalScrollBar().setValue(position)
