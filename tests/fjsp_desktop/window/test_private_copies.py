"""Copies of a shop that the user did not ask for are theirs alone, and do not pile up."""

import os
import sys

import pytest

from core.model.project import Project
from fjsp_desktop.common.state_folder import MOST_COPIES, save_recovery_copy
from fjsp_desktop.document.recovery import Origin, RecoveryCopy, abandoned_copies
from fjsp_desktop.startup.crash import CrashReporter
from tests.support.plans import plain_plan

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="there the user's folders are private")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """As an earlier release left it: open to everyone."""
    monkeypatch.setenv("FJSP_STATE_DIR", str(tmp_path))
    (tmp_path / "autosave").mkdir()
    (tmp_path / "autosave").chmod(0o755)
    return tmp_path


def is_private(path):
    return path.stat().st_mode & 0o077 == 0


def test_no_other_user_can_read_a_copy(folder):
    project = Project(plain_plan().instance)
    copy = RecoveryCopy(folder / "autosave" / "copy.json")
    copy.write(project, Origin("Secret", None, None))
    assert is_private(copy.path) and is_private(copy.path.with_suffix(".origin"))
    assert is_private(save_recovery_copy(project))
    assert list(abandoned_copies()) == [] and is_private(folder / "autosave")
    copy.discard()


def test_only_the_newest_crash_copies_stay_and_not_for_ever(folder, qapp):
    copies = [save_recovery_copy(Project(plain_plan().instance)) for _ in range(MOST_COPIES + 2)]
    assert sorted(folder.glob("*.json")) == copies[2:]
    os.utime(copies[2], (0, 0))
    CrashReporter(None)
    assert sorted(folder.glob("*.json")) == copies[3:]
