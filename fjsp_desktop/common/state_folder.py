"""Where the log and the recovery copies are kept."""

import os
from pathlib import Path

from platformdirs import user_state_path


def state_folder() -> Path:
    """It may not exist yet, nor be writable."""
    return Path(os.environ.get("FJSP_STATE_DIR") or user_state_path("fjsp-desktop", appauthor=False))
