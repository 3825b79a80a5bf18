"""A guess or a question as a box in which it is corrected or answered."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox

from core.formats.guesses import Guess
from core.i18n import _
from fjsp_desktop.common.messages import tooltip


class GuessBox(QComboBox):
    """A drop-down list of a guess's options, which signals the key and the value that was chosen."""

    corrected = Signal(str, str)

    def __init__(self, guess: Guess, least_length: int = 8) -> None:
        super().__init__()
        self._key = guess.key
        self._value = guess.value
        self._descriptions: Mapping[str, Callable[[], str]] = {}
        self.setObjectName(guess.key)
        self.setAccessibleName(guess.label)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(least_length)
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

    def describe_options(self, descriptions: Mapping[str, Callable[[], str]]) -> None:
        """Gives the options tooltips, which are worked out only when the list first opens."""
        self._descriptions = descriptions

    def showPopup(self) -> None:
        for value, describe in self._descriptions.items():
            self.setItemData(self.findData(value), tooltip(describe()), Qt.ItemDataRole.ToolTipRole)
        self._descriptions = {}
        super().showPopup()

    def commit(self) -> None:
        """Signals the chosen or typed value, if that is a new one."""
        text = self.currentText().strip()
        value = (self.itemData(self.findText(text)) or text) if self.isEditable() else self.currentData()
        if value and value != self._value:
            self._value = value
            self.corrected.emit(self._key, value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a box must not change how the file is read
