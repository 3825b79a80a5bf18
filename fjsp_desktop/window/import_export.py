"""Bringing data into the open shop, and writing it out for other programs.

The spreadsheet code is imported on first use, so that the window starts sooner.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core.formats.files import losses, save_shop
from core.i18n import _
from core.model.problems import InputError
from core.model.project import Project
from core.project.outcome import Outcome, precomputed
from core.update.detection import tells_of_progress
from fjsp_desktop.common import messages
from fjsp_desktop.common.file_dialogs import ask_to_read, ask_to_write, try_to_write
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.work_centres_dialog import with_described_centres


class ImportExport(QObject):
    """The commands that import a file into the open shop, and export its data."""

    message_posted = Signal(str)
    update_wanted = Signal(Path)

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document = document
        self._window = window

    def import_into_shop(self) -> None:
        """Asks for a file and imports it. A file that reports progress goes to the daily update instead."""
        from fjsp_desktop.importing.dialog import ask_import

        path = ask_to_read(self._window, _("Import into this shop"))
        if path is None:
            return
        if self._tells_progress(path):
            self.update_wanted.emit(path)
            return
        seen = self._document.project
        if imported := ask_import(self._window, path, seen):
            if not seen.instance.jobs:
                imported = with_described_centres(self._window, imported)
            self._take_import(seen, imported)

    def _take_import(self, seen: Project, imported: Project) -> None:
        try:
            self._document.perform(_("Import"), precomputed(seen, Outcome(imported)))
        except InputError as error:
            messages.warn(self._window, _("That cannot be done."), error.problems)

    def _tells_progress(self, path: Path) -> bool:
        from core.formats.importer import import_files

        project = self._document.project
        if project.plan is None:
            return False
        read = partial(import_files, [path], None, project.instance, project.import_profile)
        reading = wait_for(self._window, _("Reading…"), read)
        return tells_of_progress(reading, project.instance)

    def export_data(self) -> None:
        """Asks for a file, warns of what its format cannot hold, and writes the shop's data."""
        kinds = {
            ".xlsx": _("Excel workbook"),
            ".csv": _("CSV table"),
            ".json": _("JSON"),
            ".fjs": _("FJSPLIB text"),
        }
        path = ask_to_write(self._window, _("Export shop data"), self._document.stem, kinds)
        if path is None:
            return
        if path.absolute() == self._document.path:
            messages.warn(
                self._window, _("That is the open file, which would lose its plans. Choose another name.")
            )
            return
        instance = self._document.instance
        lost = wait_for(self._window, _("Exporting…"), partial(losses, instance, path))
        question = _('"{file}" cannot hold everything. This would be left out:').format(file=path.name)
        if not lost or messages.confirm(self._window, question, _("Export anyway"), lost):
            self._write(path, partial(save_shop, instance, path, self._document.project.settings.objective))

    def export_template(self) -> None:
        """Asks for a file, and writes a workbook of example rows to type over."""
        from core.formats.export.template import save_template

        if path := ask_to_write(
            self._window, _("Save template"), _("Template"), {".xlsx": _("Excel workbook")}
        ):
            self._write(path, partial(save_template, path))

    def _write(self, path: Path, write: Callable[[], None]) -> None:
        text = _("Saving {file}…").format(file=path.name)
        if try_to_write(self._window, path, partial(wait_for, self._window, text, write)):
            self.message_posted.emit(_("Saved {file}").format(file=path))
