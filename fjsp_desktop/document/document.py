"""The open project and its undo history."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.i18n import _
from core.model.instance import Instance
from core.model.problems import ProblemError
from core.model.project import Project
from core.project.outcome import Command, Outcome
from fjsp_desktop.document.stamp import Stamp, stamp_of

UNDO_LIMIT = 500
Worker = Callable[[Callable[[], Outcome]], Outcome]
"""Runs a task, perhaps on another thread while the window goes on."""


class UndoStep(QUndoCommand):
    """One entry of the undo history: the project before a change, and after it."""

    def __init__(self, text: str, show: Callable[[Project], None], before: Project, after: Project) -> None:
        super().__init__(text)
        self._show = show
        self.before = before
        self.after = after

    def undo(self) -> None:
        self._show(self.before)

    def redo(self) -> None:
        self._show(self.after)


class Performed(NamedTuple):
    """What a command did to the document."""

    before: Project
    outcome: Outcome
    step: UndoStep | None
    """None if the command changed nothing."""


class Document(QObject):
    """Holds the open project. Every change passes through it, as a step that can be undone."""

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
        """Whether there are unsaved changes."""
        return not self.undo_stack.isClean()

    @property
    def changed_on_disk(self) -> bool:
        """Whether someone else has written the file since it was last read or written here."""
        return self.path is not None and stamp_of(self.path) not in (None, self.stamp)

    @property
    def title(self) -> str:
        """The file's name, or else the shop's."""
        return self.path.name if self.path else self.instance.name or _("Untitled")

    @property
    def stem(self) -> str:
        """The name that exports of it begin with."""
        return self.path.stem if self.path else self.title

    def apply(self, text: str, project: Project) -> UndoStep | None:
        """Makes `project` the document's, as one step that is named `text` in the Edit menu.

        `project` must have just been made from the document's. After a dialog or a wait, use `perform`.
        """
        if project == self.project:
            return None
        step = UndoStep(text, self._set, self.project, project)
        self.undo_stack.push(step)
        return step

    def perform(self, text: str, command: Command, work: Worker = lambda task: task()) -> Performed:
        """Applies a command as one step. If the project changes while it is worked out, it starts again."""
        while True:
            before = self.project
            try:
                outcome = work(partial(command, before))
            except ProblemError:
                if self.project is before:
                    raise
                continue
            if self.project is before:
                return Performed(before, outcome, self.apply(text, outcome.project))

    def is_in_effect(self, step: UndoStep) -> bool:
        """Whether it has been neither undone nor forgotten."""
        return step in self._steps()[: self.undo_stack.index()]

    def extend(self, step: UndoStep, change: Callable[[Project], Project]) -> None:
        """Makes `change` part of a step that is in effect, as though it had come before all later steps."""
        steps = self._steps()
        position = steps.index(step)
        step.after = change(step.after)
        for earlier, later in pairwise(steps[position:]):
            later.before = earlier.after
            later.after = change(later.after)
        if self.undo_stack.cleanIndex() > position:
            self.undo_stack.resetClean()
        self._set(steps[self.undo_stack.index() - 1].after)

    def edit(self, text: str, instance: Instance) -> None:
        """Replaces the shop's data, as one step. A plan is then out of date."""
        self.apply(text, replace(self.project, instance=instance))

    def configure(self, text: str, **settings: Any) -> None:
        """Changes these fields of the settings, as one step."""
        self.apply(text, replace(self.project, settings=replace(self.project.settings, **settings)))

    def reset(
        self,
        project: Project,
        path: Path | None = None,
        stamp: Stamp | None = None,
        *,
        modified: bool = False,
    ) -> None:
        """Opens another project, with no history."""
        self.project = project
        self.path = path
        self.stamp = stamp
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self.replaced.emit()
        self.changed.emit()
        self.state_changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        """Notes that `project` is on disk. If a solve ended meanwhile, the document stays modified."""
        self.path = path
        self.stamp = stamp_of(path)
        if project is self.project:
            self.undo_stack.setClean()
        else:
            self.undo_stack.resetClean()
        self.state_changed.emit()

    def _set(self, project: Project) -> None:
        self.project = project
        self.changed.emit()

    def _steps(self) -> list[UndoStep]:
        commands = map(self.undo_stack.command, range(self.undo_stack.count()))
        return [command for command in commands if isinstance(command, UndoStep)]
