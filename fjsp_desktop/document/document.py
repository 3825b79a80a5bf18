"""The open project and its undo history."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.i18n import _
from core.model.instance import Instance
from core.model.project import Project
from fjsp_desktop.document.stamp import Stamp, stamp_of

UNDO_LIMIT = 500


class Document(QObject):
    changed = Signal()
    """The project is another, for whatever reason. Also follows `replaced`."""
    replaced = Signal()
    """Another file is open."""
    state_changed = Signal()
    """`title`, `path` or `modified` may differ."""

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project or Project(Instance((), ()))
        self.path: Path | None = None
        self.stamp: Stamp | None = None
        """Of the file, when it was last read or written here."""
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_LIMIT)
        self.undo_stack.cleanChanged.connect(self.state_changed)

    @property
    def instance(self) -> Instance:
        return self.project.instance

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    @property
    def changed_on_disk(self) -> bool:
        return self.path is not None and stamp_of(self.path) not in (None, self.stamp)

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.instance.name or _("Untitled")

    @property
    def stem(self) -> str:
        """What files made from it are named after."""
        return self.path.stem if self.path else self.title

    def apply(self, text: str, project: Project) -> None:
        """One step that can be undone, named `text` in the Edit menu."""
        if project != self.project:
            self.undo_stack.push(_Step(text, partial(self._set, self.project), partial(self._set, project)))

    def edit(self, text: str, instance: Instance) -> None:
        self.apply(text, replace(self.project, instance=instance))

    def configure(self, text: str, **settings: Any) -> None:
        self.apply(text, replace(self.project, settings=replace(self.project.settings, **settings)))

    def reset(
        self,
        project: Project,
        path: Path | None = None,
        stamp: Stamp | None = None,
        *,
        modified: bool = False,
    ) -> None:
        """Open another project, with no history."""
        self.project, self.path, self.stamp = project, path, stamp
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self.replaced.emit()
        self.changed.emit()
        self.state_changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        """`project` is on disk. A solve may have ended while it was being written."""
        self.path, self.stamp = path, stamp_of(path)
        if project is self.project:
            self.undo_stack.setClean()
        else:
            self.undo_stack.resetClean()
        self.state_changed.emit()

    def _set(self, project: Project) -> None:
        self.project = project
        self.changed.emit()


class _Step(QUndoCommand):
    def __init__(self, text: str, undo: Callable[[], None], redo: Callable[[], None]) -> None:
        super().__init__(text)
        self._undo, self._redo = undo, redo

    def undo(self) -> None:
        self._undo()

    def redo(self) -> None:
        self._redo()
