"""Asking for a file, and saying why one could not be written."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QHeaderView, QToolButton, QTreeView, QWidget

from core.formats.overwriting import overwrite_fault
from core.i18n import _
from core.model.problems import InputError
from fjsp_desktop.common import messages, recent
from fjsp_desktop.common.icons import icon

READABLE = "*.json *.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.fjs *.dat *.xml *.lif"
TYPE_COLUMN = 2
# Qt's own arrows are black in the dark theme too.
ARROWS = {"backButton": "undo", "forwardButton": "redo", "toParentButton": "up"}


def ask_to_read(parent: QWidget, title: str, folder: Path | None = None) -> Path | None:
    """Asks for a shop or a spreadsheet, beginning in `folder` or the last one. Returns None on Cancel."""
    filters = f"{_('Shops and spreadsheets')} ({READABLE});;{_('All files')} (*)"
    QTimer.singleShot(0, _finish_dialog)
    name = QFileDialog.getOpenFileName(parent, title, str(folder or recent.folder()), filters)[0]
    return Path(name) if name else None


def ask_to_write(
    parent: QWidget, title: str, stem: str, kinds: Mapping[str, str], own: Path | None = None
) -> Path | None:
    """Asks for a file to write, with one of the suffixes in `kinds`. Returns None on Cancel.

    The system asks before any file is replaced, in words that people click through. So an imported file, or a
    shop with its plan, is asked about again, unless it is the `own` file of the shop that is being saved.
    """
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    proposal = recent.folder() / re.sub(r'[\\/:*?"<>|]', "-", stem)
    QTimer.singleShot(0, _finish_dialog)
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(proposal), ";;".join(filters))
    if not name:
        return None
    has_suffix = Path(name).suffix.lower() in kinds
    path = Path(name if has_suffix else name + filters.get(chosen, next(iter(kinds))))
    imported = [file for file in recent.files() if file.suffix.lower() != ".json"]
    if cause := overwrite_fault(path, imported, shop_file=own):
        question = _('Replace "{file}"? Be careful: {cause}.').format(file=path.name, cause=cause)
        answer = messages.choose(parent, question, [_("Choose another name…"), _("Replace")])
        if answer == 0:
            return ask_to_write(parent, title, stem, kinds, own)
        return path if answer == 1 else None
    question = _('"{file}" already exists. Replace it?').format(file=path.name)
    if has_suffix or not path.exists() or messages.confirm(parent, question, _("Replace")):
        return path
    return None


def _finish_dialog() -> None:
    """Completes Qt's own dialog, which is shown where the system has none and is translated only in part."""
    dialog = QApplication.activeModalWidget()
    if isinstance(dialog, QFileDialog) and (files := dialog.findChild(QTreeView)):
        dialog.setLabelText(QFileDialog.DialogLabel.LookIn, _("&Look in:"))
        dialog.setLabelText(QFileDialog.DialogLabel.FileType, _("Files of &type:"))
        for name, picture in ARROWS.items():
            if button := dialog.findChild(QToolButton, name):
                button.setIcon(icon(picture))
        files.hideColumn(TYPE_COLUMN)
        files.header().setStretchLastSection(False)
        files.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        files.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)


def try_to_write(parent: QWidget, path: Path, write: Callable[[], object]) -> bool:
    """Calls `write`, and returns whether it succeeded. If it did not, a message says why."""
    try:
        write()
    except (OSError, InputError) as error:
        reasons = error.problems if isinstance(error, InputError) else [error.strerror or error]
        messages.warn(parent, _('"{file}" could not be written.').format(file=path), reasons)
        return False
    return True
