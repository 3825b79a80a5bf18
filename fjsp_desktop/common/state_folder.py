"""Where the log and the recovery copies are kept. They are for the user's eyes only."""

import os
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from platformdirs import user_state_path

from core.formats.files import save_project
from core.model.project import Project

COPY_DAYS = 14
MOST_COPIES = 5


def state_folder() -> Path:
    """Returns the folder's path. It may not exist yet, nor be writable."""
    return Path(os.environ.get("FJSP_STATE_DIR") or user_state_path("fjsp-desktop", appauthor=False))


def make_state_folder() -> Path:
    """Returns the folder, which is made if need be. Raises OSError if that fails."""
    folder = state_folder()
    folder.mkdir(0o700, parents=True, exist_ok=True)
    if not os.environ.get("FJSP_STATE_DIR"):  # a folder that the user named may serve others too
        folder.chmod(0o700)
    return folder


def save_recovery_copy(project: Project) -> Path:
    """Saves work that could not be saved where the user wanted. Raises OSError or InputError."""
    path = make_state_folder() / f"recovery-{datetime.now():%Y%m%d-%H%M%S-%f}.json"
    save_project(project, path, private=True)
    tidy_recovery_copies()
    return path


def tidy_recovery_copies() -> None:
    """Keeps the newest few for `COPY_DAYS`, and makes those that an earlier release wrote private."""
    with suppress(OSError):
        copies = sorted(state_folder().glob("recovery-????????-??????*.json"), reverse=True)
        for rank, copy in enumerate(copies):
            if rank >= MOST_COPIES or time.time() - copy.stat().st_mtime > COPY_DAYS * 86400:
                copy.unlink()
            else:
                copy.chmod(0o600)
