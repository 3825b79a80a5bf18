"""Imitations of how Windows treats files and pipes."""

import errno
import io
import os
from pathlib import Path

from core.formats import atomic


class OtherProgram:
    """Holds files open as Excel does: they look writable, but cannot be replaced or opened for writing."""

    def __init__(self, monkeypatch):
        self.refusals_left, self.waited = {}, 0
        replace, open_file = os.replace, os.open
        monkeypatch.setattr(os, "replace", lambda old, new: self._refuse(new) or replace(old, new))
        monkeypatch.setattr(
            os, "open", lambda path, *rest, **more: self._refuse(path) or open_file(path, *rest, **more)
        )
        monkeypatch.setattr(atomic, "sleep", self._sleep)

    def hold(self, path, tries=10**6):
        self.refusals_left[Path(path).name] = tries

    def _refuse(self, path):
        if self.refusals_left.get(name := Path(path).name):
            self.refusals_left[name] -= 1
            raise PermissionError(errno.EACCES, "Access is denied", str(path))

    def _sleep(self, seconds):
        self.waited += seconds


class ClosedPipe(io.StringIO):
    def write(self, text):
        raise OSError(errno.EINVAL, "Invalid argument")

    def flush(self):
        self.write("")

    def close(self):
        pass
