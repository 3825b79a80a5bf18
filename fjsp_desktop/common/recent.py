"""The files that were last opened or saved, and the folder last visited."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

MOST_FILES = 10


def files() -> list[Path]:
    """Returns the recent files, the latest first."""
    names = QSettings().value("recent", [], list)
    return [Path(name) for name in names] if isinstance(names, list) else []


def add(path: Path) -> None:
    """Puts a file at the head of the list."""
    _keep([path, *(other for other in files() if other != path)])


def forget(path: Path) -> None:
    """Takes a file off the list."""
    _keep([other for other in files() if other != path])


def folder() -> Path:
    """Returns where a file dialog should begin: beside the latest file, or among the user's documents."""
    documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return next((one for one in [*(path.parent for path in files()), documents] if one.is_dir()), Path.home())


def _keep(paths: list[Path]) -> None:
    QSettings().setValue("recent", [str(path) for path in paths[:MOST_FILES]])
