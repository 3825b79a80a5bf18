"""The import preview: it states each guess, and reads the file again after each correction."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPlainTextEdit,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from core.formats.summary import summary
from core.i18n import _
from core.model.instance import Instance
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.file_dialogs import ask_to_read
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.waiting import slim_bar
from fjsp_desktop.importing.guess_form import GuessBox, GuessForm

if TYPE_CHECKING:
    from core.formats.importer import Reading

MOST_TABLES = 30
MOST_GUESSES = 120
MOST_PROBLEMS = 100


def ask_import(parent: QWidget | None, path: Path, into: Instance | None = None) -> Instance | None:
    """The shop in the file, or `into` with the file's data added. None if the planner cancels."""
    dialog = ImportDialog(parent, Path(path), into)
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return dialog.instance if accepted else None


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget | None, path: Path, into: Instance | None = None) -> None:
        super().__init__(parent)
        self.instance: Instance | None = None
        self._paths, self._into = [path], into
        self._corrections: dict[str, str] = {}
        self._task: Task | None = None
        self.form, self.tabs, self.status = GuessForm(), QTabWidget(), label()
        self.details, self._busy = QPlainTextEdit(readOnly=True, tabChangesFocus=True), slim_bar(busy=True)
        self._buttons = QDialogButtonBox()
        roles = QDialogButtonBox.ButtonRole
        self.ok = self._buttons.addButton(_("Import"), roles.AcceptRole)
        self._buttons.addButton(_("Cancel"), roles.RejectRole).setAutoDefault(False)
        for text, action in ((_("&Add a file…"), self._ask_for_file), (_("&Start over"), self._start_over)):
            button = self._buttons.addButton(text, roles.ResetRole)
            button.setAutoDefault(False)
            button.clicked.connect(action)
        self._buttons.accepted.connect(self._accept_if_current)
        self._buttons.rejected.connect(self.reject)
        self.form.corrected.connect(self.correct)
        self._lay_out()
        self._read()

    @property
    def busy(self) -> bool:
        return self._task is not None

    def correct(self, key: str, value: str) -> None:
        # Columns were chosen for what the table was taken to be.
        kind, _colon, subject = key.partition(":")
        if kind in ("sheet", "header_row"):
            stale = f"column:{subject}!"
            self._corrections = {k: v for k, v in self._corrections.items() if not k.startswith(stale)}
        self._corrections[key] = value
        self._read()

    def add_file(self, path: Path) -> None:
        self._paths.append(path)
        self._read()

    def done(self, result: int) -> None:
        if self._task:
            self._task.cancel()
        super().done(result)

    def _lay_out(self) -> None:
        self.status.setWordWrap(True)
        self.details.setAccessibleName(_("Problems and notes"))
        self.details.setFixedHeight(self.fontMetrics().lineSpacing() * 5 + 12)
        middle, layout = QHBoxLayout(), QVBoxLayout(self)
        middle.addWidget(self.form)
        middle.addWidget(self.tabs, 1)
        layout.addWidget(
            label(_("This is how the file is being read. Correct whatever is wrong."), hint=True)
        )
        layout.addLayout(middle, 1)
        for widget in (self._busy, self.status, self.details, self._buttons):
            layout.addWidget(widget)
        self.details.hide()
        self.ok.setDefault(True)
        room = self.screen().availableSize()
        self.resize(min(1120, room.width() - 60), min(660, room.height() - 80))

    def _ask_for_file(self) -> None:
        if path := ask_to_read(self, _("Add orders, machines or travel times")):
            self.add_file(path)

    def _start_over(self) -> None:
        self._paths, self._corrections = self._paths[:1], {}
        self._read()

    def _accept_if_current(self) -> None:
        if isinstance(box := self.focusWidget(), GuessBox):
            box.commit()
        if self.instance:
            self.accept()

    def _read(self) -> None:
        paths, corrections, into = list(self._paths), dict(self._corrections), self._into

        def work(task: Task) -> "Reading":
            from core.formats.importer import import_files

            return import_files(paths, corrections, into)

        if self._task:
            self._task.cancel()
        self.setWindowTitle(_("Import {file}").format(file=", ".join(path.name for path in paths)))
        self.instance = None
        self.ok.setEnabled(False)
        self._busy.show()
        self._say(_("Reading…"))
        self._task = Task(work)
        self._task.succeeded.connect(self._show)
        self._task.failed.connect(self._fail)
        self._task.start()

    def _fail(self, error: Exception) -> None:
        self.reject()
        raise error

    def _show(self, reading: "Reading") -> None:
        self._task, focused = None, QApplication.focusWidget()
        key = focused.objectName() if isinstance(focused, GuessBox) else None
        made = reading.guesses.made.values()
        guesses = [guess for guess in made if guess.value is None or not guess.key.startswith("column:")]
        question = next((guess.key for guess in guesses if guess.value is None), None)
        self.form.show_guesses(guesses[-MOST_GUESSES:])
        self._show_tables(reading)
        self._show_outcome(reading, question is not None)
        self._busy.hide()
        self.ok.setEnabled(self.instance is not None)
        boxes = self.form.findChildren(GuessBox)
        for first, second in zip(boxes, [*boxes[1:], self.tabs], strict=False):
            self.setTabOrder(first, second)
        wanted = [box for box in self.findChildren(GuessBox) if box.objectName() == (question or key)]
        (wanted[-1] if wanted else self.ok).setFocus()

    def _show_tables(self, reading: "Reading") -> None:
        from fjsp_desktop.importing.previews import shop_previews, table_preview

        current = self.tabs.currentIndex()
        while page := self.tabs.widget(0):
            self.tabs.removeTab(0)
            page.deleteLater()
        for table in reading.tables[:MOST_TABLES]:
            self.tabs.addTab(
                table_preview(table, reading.columns(table), self.correct), table.name.replace("&", "&&")
            )
        for title, view in shop_previews(reading.instance).items() if reading.instance else ():
            self.tabs.addTab(view, title)
        self.tabs.setCurrentIndex(current)

    def _show_outcome(self, reading: "Reading", asks: bool) -> None:
        problems = reading.error.problems[:MOST_PROBLEMS] if reading.error else ()
        # An open shop may be half typed, and its editor marks what is left to mend.
        self.instance = reading.instance if self._into or not problems else None
        if not self.instance:
            self._say(
                _("Please answer the marked question.") if asks else _("This cannot be imported yet."), True
            )
        elif problems:
            self._say(
                _("The shop will have {contents}, and these problems to mend.").format(
                    contents=summary(self.instance)
                ),
                True,
            )
        else:
            self._say(_("The shop will have {contents}.").format(contents=summary(self.instance)))
        lines = [*map(str, problems), *reading.guesses.notes]
        self.details.setPlainText("\n".join(lines))
        self.details.setVisible(bool(lines))

    def _say(self, text: str, alarming: bool = False) -> None:
        self.status.setText(text)
        self.status.setObjectName("refusal" if alarming else "")
        self.status.setStyleSheet(" " if alarming else "")  # a change has the theme applied again
