"""The import preview: it shows the outcome and the open questions, and reads again after each answer."""

from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QMenu,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from core.formats.guesses import Guess
from core.formats.summary import outcome
from core.formats.tables.column_choice import with_answer
from core.i18n import _, ngettext
from core.model.instance import Instance
from core.model.problems import InputError
from core.model.project import ImportProfile, Project
from core.update.last_export import remember_export
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.file_dialogs import ask_to_read, ask_to_write, try_to_write
from fjsp_desktop.common.forms import resize_within_screen
from fjsp_desktop.common.messages import label, warn
from fjsp_desktop.common.waiting import slim_bar
from fjsp_desktop.importing.fields_panel import FieldsPanel
from fjsp_desktop.importing.findings import Findings
from fjsp_desktop.importing.guess_box import GuessBox

if TYPE_CHECKING:
    from core.formats.importer import Reading

MOST_TABLES = 30


def ask_import(
    parent: QWidget | None, path: Path, into: Project | None = None, profile: ImportProfile | None = None
) -> Project | None:
    """Shows the preview, and returns the shop in the file, or `into` with the file's data added.

    It returns None if the planner cancels.

    `profile` is for a new shop, which has none of its own yet.
    """
    dialog = ImportDialog(
        parent, Path(path), into.instance if into else None, into.import_profile if into else profile
    )
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    if not accepted or not dialog.instance or not dialog.reading:
        return None
    return remember_export(dialog.reading.project(dialog.instance, into), dialog.reading)


class ImportDialog(QDialog):
    """Reads the files in the background, and lets Import be pressed once they give a shop."""

    def __init__(
        self,
        parent: QWidget | None,
        path: Path,
        into: Instance | None = None,
        profile: ImportProfile | None = None,
        is_update: bool = False,
    ) -> None:
        super().__init__(parent)
        self._is_update = is_update
        self.instance: Instance | None = None
        self.reading: Reading | None = None
        self._paths = [path]
        self._into = into
        self._profile = profile
        self._corrections: dict[str, str] = {}
        self._asked: dict[str, Guess] = {}
        self._task: Task | None = None
        self.findings = Findings()
        self.tabs = QTabWidget()
        self.status = label()
        self.fields = FieldsPanel()
        self.outcome = label()
        self._busy = slim_bar(busy=True)
        self._buttons = QDialogButtonBox()
        roles = QDialogButtonBox.ButtonRole
        self.ok = self._buttons.addButton(_("Import"), roles.AcceptRole)
        self._buttons.addButton(_("Cancel"), roles.RejectRole).setAutoDefault(False)
        for text, action in ((_("&Add a file…"), self._ask_for_file), (_("&Start over"), self._start_over)):
            button = self._buttons.addButton(text, roles.ResetRole)
            button.setAutoDefault(False)
            button.clicked.connect(action)
        answers = self._buttons.addButton(_("&Profile"), roles.ResetRole)
        menu = QMenu(self)
        menu.addAction(_("Use the answers of a profile…"), self._ask_for_profile)
        self._save_action = menu.addAction(_("Save these answers as a profile…"), self._save_profile)
        answers.setAutoDefault(False)
        answers.setMenu(menu)
        self._buttons.accepted.connect(self._accept_if_current)
        self._buttons.rejected.connect(self.reject)
        self.findings.corrected.connect(self.correct)
        self.fields.corrected.connect(self.correct)
        self._lay_out()
        self._read()

    @property
    def busy(self) -> bool:
        return self._task is not None

    def correct(self, key: str, value: str) -> None:
        """Takes an answer or a correction, and reads the files again."""
        self._corrections = with_answer(self._corrections, key, value)
        self._read()

    def add_file(self, path: Path) -> None:
        """Adds a further file, such as a table of machines, and reads all of them again."""
        self._paths.append(path)
        self._read()

    def use_profile(self, path: Path) -> None:
        """Takes the answers of a profile or a saved shop, and reads the files again."""
        from core.formats.profiles import load_profile

        try:
            self._profile = load_profile(path)
        except InputError as error:
            warn(self, _("The profile cannot be used."), error.problems)
        else:
            self._read()

    def done(self, result: int) -> None:
        if self._task:
            self._task.cancel()
        super().done(result)

    def _lay_out(self) -> None:
        font = self.outcome.font()
        font.setPointSizeF(font.pointSizeF() * 1.1)
        font.setBold(True)
        self.outcome.setFont(font)
        middle = QSplitter(childrenCollapsible=False)
        layout = QVBoxLayout(self)
        right = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        right.addWidget(self.findings)
        right.addWidget(self.tabs)
        right.setSizes([320, 260])
        middle.addWidget(self.fields)
        middle.addWidget(right)
        middle.setSizes([440, 760])
        for line in (self.outcome, self.status):
            line.setWordWrap(True)
            line.setMinimumWidth(1)
            layout.addWidget(line)
        layout.addSpacing(4)
        layout.addWidget(middle, 1)
        layout.addWidget(self._busy)
        layout.addWidget(self._buttons)
        self.ok.setDefault(True)
        resize_within_screen(self, 1200, 690)

    def _ask_for_file(self) -> None:
        if path := ask_to_read(self, _("Add orders, machines or travel times"), self._paths[0].parent):
            self.add_file(path)

    def _ask_for_profile(self) -> None:
        if path := ask_to_read(self, _("Use the answers of a profile or a saved shop")):
            self.use_profile(path)

    def _save_profile(self) -> None:
        from core.formats.profiles import save_profile

        stem = _("{file} profile").format(file=self._paths[0].stem)
        profile = self.reading.profile if self.reading else None
        if not profile:
            return
        if path := ask_to_write(self, _("Save the answers"), stem, {".json": _("Import profile")}):
            try_to_write(self, path, partial(save_profile, profile, path))

    def _start_over(self) -> None:
        self._paths = self._paths[:1]
        self._corrections = {}
        self._asked = {}
        self._profile = None
        self._read()

    def _accept_if_current(self) -> None:
        if isinstance(box := self.focusWidget(), GuessBox):
            box.commit()
        if self.instance:
            self.accept()

    def _read(self) -> None:
        paths = list(self._paths)
        corrections = dict(self._corrections)
        into = self._into
        profile = self._profile

        def work(task: Task) -> tuple["Reading", str]:
            from core.formats.importer import import_files

            reading = import_files(paths, corrections, into, profile, self._is_update)
            shop = reading.instance or reading.provisional
            return reading, outcome(shop) if shop else ""

        if self._task:
            self._task.cancel()
        self.setWindowTitle(_("Import {file}").format(file=", ".join(path.name for path in paths)))
        self.instance = None
        self.ok.setEnabled(False)
        self._busy.show()
        self.status.setText(_("Reading…"))
        self._task = Task(work)
        self._task.succeeded.connect(self._show)
        self._task.failed.connect(self._fail)
        self._task.start()

    def _fail(self, error: Exception) -> None:
        self.reject()
        raise error

    def _show(self, result: tuple["Reading", str]) -> None:
        reading, in_words = result
        focused = QApplication.focusWidget()
        key = focused.objectName() if isinstance(focused, GuessBox | QCheckBox) else None
        questions = reading.guesses.questions()
        self.reading = reading
        self._asked |= {question.key: question for question in questions}
        self.fields.show_reading(reading)
        _draw_a_frame()
        self.findings.show_reading(reading, self._asked, self.fields.keys)
        _draw_a_frame()
        self._show_tables(reading)
        _draw_a_frame()
        self._task = None
        self._show_outcome(reading, in_words, len(questions))
        self._busy.hide()
        self.ok.setEnabled(self.instance is not None)
        self._save_action.setEnabled(reading.profile is not None)
        widgets = [*self.fields.page.findChildren(QWidget), *self.findings.page.findChildren(QWidget)]
        stops = [each for each in widgets if isinstance(each, GuessBox | QAbstractButton)]
        for first, second in pairwise([*stops, self.tabs]):
            self.setTabOrder(first, second)
        # Once the last question is answered, Enter imports.
        if key is None or key in self._asked:
            key = questions[0].key if questions else None
        boxes = [*stops, *self.tabs.findChildren(GuessBox)[::-1]]
        next((box for box in boxes if box.objectName() == key), self.ok).setFocus()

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
        shop = reading.instance or reading.provisional
        if shop:
            for title, view in shop_previews(shop).items():
                self.tabs.addTab(view, title)
        self.tabs.setCurrentIndex(current)

    def _show_outcome(self, reading: "Reading", in_words: str, questions: int) -> None:
        # An open shop may be half typed, and its editor marks what is left to mend.
        self.instance = reading.instance if self._into or not reading.error else None
        shop = self.instance or reading.provisional
        self.outcome.setText(in_words if shop else _("This cannot be imported yet."))
        if questions:
            text = ngettext(
                "{count} question is open, and its answer may change this.",
                "{count} questions are open, and their answers may change this.",
                questions,
            )
            self.status.setText(text.format(count=questions))
        elif reading.error and self.instance:
            self.status.setText(_("After the import, these will need correcting."))
        elif reading.error:
            self.status.setText(_("Correct the file, or change how it is read."))
        else:
            self.status.setText(_("Is this the work that you expect? If not, correct how the file is read."))


def _draw_a_frame() -> None:
    """Each of the preview's panels takes some frames' time to fill. Input waits until all are filled."""
    QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
