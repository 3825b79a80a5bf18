"""The files that were last opened or saved, and the folder last visited."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

MOST_FILES = 10


def files() -> list[Path]:
    names = QSettings().value("recent", [], list)
    return [Path(name) for name in names] if isinstance(names, list) else []


def add(path: Path) -> None:
    _keep([path, *(other for other in files() if other != path)])


def forget(path: Path) -> None:
    _keep([other for other in files() if other != path])


def folder() -> Path:
    documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return next((one for one in [*(path.parent for path in files()), documents] if one.is_dir()), Path.home())


def _keep(paths: list[Path]) -> None:
    QSettings().setValue("recent", [str(path) for path in paths[:MOST_FILES]])
