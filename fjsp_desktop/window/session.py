"""Opening and saving, with the questions that keep work from being lost."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QWidget

from core.formats.files import load_project, needs_import, save_project
from core.formats.guesses import Guess, QuestionError
from core.formats.json.instance import renamed_keys
from core.i18n import _
from core.model.instance import Instance, Machine
from core.model.problems import InputError
from core.model.project import Project
from fjsp_desktop.common import messages, recent
from fjsp_desktop.common.file_dialogs import ask_to_read, ask_to_write, try_to_write
from fjsp_desktop.common.forms import FormDialog, finish_typing
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.document.document import Document
from fjsp_desktop.document.recovery import Autosave, abandoned_copies
from fjsp_desktop.document.stamp import Stamp, stamp_of
from fjsp_desktop.editors.work_centres_dialog import with_described_centres
from fjsp_desktop.window.samples import EXPORTS, SAMPLES, copy_sample_exports, load_sample

# The first and the second button of a question about unsaved work.
KEEP = 0
DISCARD = 1


class Session(QObject):
    """Opens and saves the document, and recovers it after a crash."""

    message_posted = Signal(str)
    """News for the status bar."""
    emptied = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self.document = document
        self.autosave = Autosave(document, self)
        self.autosave.failed.connect(self._autosave_failed)
        self._window = window
        self._declined: Stamp | None = None
        self._saving = False

    def begin(self, file: Path | None) -> None:
        """Opens unsaved work if there is any, or else `file`, the last file or a sample."""
        if self.recover():
            if file and file.absolute() != self.document.path:
                self.open(file)
            return
        file = file or _last_saved_file()
        if file is None or not self._load(file):
            self.open_sample(next(iter(SAMPLES)))

    def take_over(self, other: "Session") -> None:
        """Continues another window's document, as after a change of language."""
        old = other.document
        self.document.reset(old.project, old.path, old.stamp, modified=old.modified)
        self.autosave.write()

    def recover(self) -> bool:
        """Offers the unsaved work that a crash left behind, and tells whether any was taken."""
        for copy in abandoned_copies():
            origin = copy.origin()
            text = _('The program did not close properly. Recover the unsaved work on "{title}" from {time}?')
            question = text.format(title=origin.title, time=f"{copy.saved_at:%Y-%m-%d %H:%M}")
            answer = messages.choose(self._window, question, [_("Recover"), _("Discard")])
            if answer == DISCARD:
                copy.discard()
                continue
            if answer == KEEP and (project := self._read(copy.path)):
                self.document.reset(project, origin.path, origin.stamp, modified=True)
                self.autosave.adopt(copy)
                return True
            copy.release()
            if answer is None:  # Only Cancel ends the questions; an unreadable copy does not.
                break
        return False

    def new(self) -> None:
        """Starts a shop with three machines and no jobs."""
        if self.may_close():
            self.document.reset(Project(Instance(tuple(Machine(f"M{number}") for number in (1, 2, 3)), ())))
            self.emptied.emit()

    def ask_open(self) -> None:
        """Asks for a file, and opens it."""
        if path := ask_to_read(self._window, _("Open")):
            self.open(path)

    def open(self, path: Path) -> bool:
        """Opens or imports a file in place of the document, and tells whether it did."""
        return self.may_close() and self._load(path)

    def open_sample(self, name: str) -> None:
        """Opens one of `SAMPLES` in place of the document."""
        if self.may_close():
            self.document.reset(load_sample(name))

    def open_sample_exports(self) -> None:
        """Copies the sample exports to a folder of the user's choice, and opens the first."""
        title = _("Choose a folder for the two exports")
        if name := QFileDialog.getExistingDirectory(self._window, title, str(recent.folder())):
            folder = Path(name)
            if try_to_write(self._window, folder / EXPORTS[0], partial(copy_sample_exports, folder)):
                self.open(folder / EXPORTS[0])

    def save(self) -> bool:
        """Saves to the document's file, or asks for one. Tells whether it was saved."""
        return self._write(self.document.path) if self.document.path else self.save_as()

    def save_as(self) -> bool:
        """Asks for a file and saves to it. Tells whether it was saved."""
        kinds = {".json": _("Shop with its plans")}
        path = ask_to_write(self._window, _("Save as"), self.document.stem, kinds, self.document.path)
        return path is not None and self._write(path.absolute())

    def may_close(self) -> bool:
        """Asks about unsaved changes, and tells whether the document may now be dropped."""
        finish_typing()
        if not self.document.modified:
            return True
        question = _('Save the changes to "{title}"?').format(title=self.document.title)
        answer = messages.choose(self._window, question, [_("Save"), _("Don't save")])
        return answer == DISCARD or (answer == KEEP and self.save())

    def offer_reload(self) -> None:
        """Offers to load the file again if someone else has changed it, once for each change."""
        path = self.document.path
        if QApplication.activeModalWidget():
            return  # The dialog shows this version's data. The window asks once it is active again.
        if self._saving or not path or not self.document.changed_on_disk or stamp_of(path) == self._declined:
            return
        self._declined = stamp_of(path)
        question = _('"{file}" has been changed by someone else. Load their version?').format(file=path.name)
        lines = [_("Your unsaved changes would be lost.")] if self.document.modified else []
        if messages.choose(self._window, question, [_("Keep mine"), _("Load theirs")], lines) == 1:
            self._load(path)

    def _load(self, path: Path) -> bool:
        path = path.absolute()
        stamp = stamp_of(path)
        imported = needs_import(path)
        if imported:
            from fjsp_desktop.importing.dialog import ask_import  # The window starts sooner without it.

            project = ask_import(self._window, path, profile=self.document.project.import_profile)
            project = project and with_described_centres(self._window, project)
        else:
            project = self._read(path)
        if project is None:
            if stamp is None:
                recent.forget(path)
            return False
        recent.add(path)
        if not imported:
            self.document.reset(project, path, stamp)
        else:
            # Only our own format holds plans, so Save asks for a new name.
            named = replace(project.instance, name=project.instance.name or path.stem)
            self.document.reset(replace(project, instance=named), modified=True)
        return True

    def _read(self, path: Path, encoding: str | None = None) -> Project | None:
        try:
            text = _("Opening {file}…").format(file=path.name)
            answers = {"encoding": encoding} if encoding else {}
            project, notes = wait_for(self._window, text, partial(load_project, path, answers=answers))
        except QuestionError as error:
            encoding = self._ask(error.questions[0])
            return self._read(path, encoding) if encoding else None
        except InputError as error:
            messages.warn(
                self._window, _('"{file}" cannot be opened.').format(file=path.name), error.problems
            )
            return None
        if notes:
            messages.inform(self._window, _('Please check this in "{file}".').format(file=path.name), notes)
        return project

    def _ask(self, question: Guess) -> str | None:
        dialog = FormDialog(self._window, question.label, _("Open"), str(question.why))
        answers = QComboBox()
        for value, text in question.options.items():
            answers.addItem(text, value)
        dialog.form.addRow(question.label, answers)
        return dialog.ask(answers.currentData)

    def _write(self, path: Path) -> bool:
        if path == self.document.path and self.document.changed_on_disk:
            self._declined = stamp_of(path)
            question = _('"{file}" has been changed by someone else since it was opened.').format(
                file=path.name
            )
            answer = messages.choose(self._window, question, [_("Save as another file…"), _("Overwrite it")])
            if answer != 1:
                return answer == 0 and self.save_as()
        project = self.document.project
        text = _("Saving {file}…").format(file=path.name)
        self._saving = True
        try:
            write = partial(wait_for, self._window, text, partial(save_project, project, path))
            if not try_to_write(self._window, path, write):
                return False
            self.document.mark_saved(project, path)
        finally:
            self._saving = False
        recent.add(path)
        self.message_posted.emit(_("Saved {file}").format(file=path))
        if renamed := renamed_keys(*project.shops()):
            self.message_posted.emit(" ".join(renamed))
        return True

    def _autosave_failed(self, reason: str) -> None:
        self.message_posted.emit(
            _("Autosave failed, so save your work yourself. {reason}").format(reason=reason)
        )


def _last_saved_file() -> Path | None:
    """An imported file is not opened again unasked, since that would bring up its questions."""
    return next((path for path in recent.files()[:1] if path.suffix == ".json" and path.is_file()), None)
