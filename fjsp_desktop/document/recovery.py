"""Keeps a copy of unsaved work, which a later start finds if this one never closes."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from core.formats.atomic import write_atomically
from core.formats.files import save_project
from core.model.problems import InputError
from core.model.project import Project
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.state_folder import make_state_folder, state_folder
from fjsp_desktop.document.document import Document
from fjsp_desktop.document.stamp import Stamp

AUTOSAVE_MS = 5000
MOST_POSTPONED = 5


@dataclass(frozen=True, slots=True)
class Origin:
    """The file that a copy stands in for."""

    title: str
    path: Path | None
    stamp: Stamp | None


class RecoveryCopy:
    """A project file, a note of its origin, and a lock that is held while its window lives."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._note = path.with_suffix(".origin")
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)

    @property
    def saved_at(self) -> datetime:
        """When it was last written."""
        return datetime.fromtimestamp(self.path.stat().st_mtime)

    def claim(self) -> bool:
        """Takes the copy's lock. Returns False only if a living window holds it.

        Qt honours a lock file that is empty, as after a power cut, or that names another computer. But it
        removes one unless a running process holds the system's own lock on it, so that is the test.
        """
        lock = self._lock
        file = self._lock.fileName()
        if lock.isLocked() or lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0)):
            return True
        # Where we cannot lock at all, as in a read-only folder, the copy is still worth offering.
        return not (
            os.path.isfile(file) and os.access(file, os.W_OK) and os.access(self.path.parent, os.W_OK)
        )

    def release(self) -> None:
        """Gives the lock back, and leaves the copy for a later start."""
        self._lock.unlock()

    def write(self, project: Project, origin: Origin) -> None:
        """Writes the project and its origin, for the user's eyes only."""
        make_state_folder()
        self.path.parent.mkdir(0o700, exist_ok=True)
        self.claim()
        note = [origin.title, origin.path and str(origin.path), origin.stamp]
        write_atomically(self._note, json.dumps(note).encode(), private=True)
        save_project(project, self.path, private=True)

    def origin(self) -> Origin:
        """Returns what the copy stands in for, or only its own name if the note is damaged."""
        try:
            title, path, stamp = json.loads(self._note.read_bytes())
            return Origin(title, path and Path(path), stamp and Stamp(*stamp))
        except (OSError, ValueError, TypeError):
            return Origin(self.path.name, None, None)

    def discard(self) -> None:
        """Deletes the copy."""
        with suppress(OSError):
            self.path.unlink(missing_ok=True)
            self._note.unlink(missing_ok=True)
        self.release()


def abandoned_copies() -> Iterator[RecoveryCopy]:
    """Yields the copies whose window has gone, the newest first. Each is claimed: release or discard it."""
    dates = {}
    with suppress(OSError):  # an earlier release left it open to others
        _folder().chmod(_folder().stat().st_mode & 0o700)
    with suppress(OSError):
        for copy in map(RecoveryCopy, _folder().glob("[!.]*.json")):
            with suppress(OSError):  # its window may have removed it just now
                dates[copy] = copy.saved_at
    for copy in sorted(dates, key=dates.__getitem__, reverse=True):
        if copy.claim() and copy.path.exists():
            yield copy


class Autosave(QObject):
    """Writes a recovery copy a few seconds after each unsaved change."""

    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.copy = RecoveryCopy(_folder() / f"{uuid4().hex}.json")
        self._document = document
        self._task: Task | None = None
        self._postponed = 0
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self._write_when_calm)
        document.changed.connect(self._schedule)
        document.state_changed.connect(self._follow_state)

    def adopt(self, copy: RecoveryCopy) -> None:
        """Goes on with a recovered copy, so that the work is never without one."""
        self.discard()
        self.copy = copy

    def write(self) -> None:
        """Writes the copy now, in the background, if there are unsaved changes."""
        document = self._document
        copy = self.copy
        if self._task:
            self._schedule()
        elif document.modified:
            project = document.project
            origin = Origin(document.title, document.path, document.stamp)
            self._task = Task(lambda task: copy.write(project, origin))
            self._task.succeeded.connect(self._written)
            self._task.failed.connect(self._fail)
            self._task.start()

    def discard(self) -> None:
        """Stops writing, and deletes the copy."""
        self._timer.stop()
        if self._task:
            self._task.cancel()
            self._task.wait()
            self._task = None
        self.copy.discard()

    def _write_when_calm(self) -> None:
        """Waits a while for other tasks, as writing a large shop beside one makes the window jerk."""
        if Task.active and self._postponed < MOST_POSTPONED:
            self._postponed += 1
            self._schedule()
        else:
            self._postponed = 0
            self.write()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _follow_state(self) -> None:
        if self._document.modified:
            self._schedule()
        else:
            self.discard()

    def _written(self) -> None:
        self._task = None

    def _fail(self, error: Exception) -> None:
        self._task = None
        if not isinstance(error, OSError | InputError):
            raise error
        self.failed.emit(str(error))


def _folder() -> Path:
    return state_folder() / "autosave"
