import os
from dataclasses import replace

import pytest

from core.model.project import Project
from fjsp_desktop.common.state_folder import state_folder
from fjsp_desktop.document.recovery import Origin, RecoveryCopy, abandoned_copies
from tests.support.windows import OtherProgram


def written_copy(name, shop):
    copy = RecoveryCopy(state_folder() / "autosave" / f"{name}.json")
    copy.write(Project(shop), Origin(name, None, None))
    return copy


@pytest.mark.parametrize("lock", [b"", bytes(60), b"1\npython\nanother-computer\n", b"junk", None])
def test_no_lock_file_but_a_living_windows_hides_a_copy(qapp, small_shop, lock):
    living, left = written_copy("living", small_shop), written_copy("left", small_shop)
    left.release()
    file = left.path.with_suffix(".lock")
    file.mkdir() if lock is None else file.write_bytes(lock)
    assert [copy.path for copy in abandoned_copies()] == [left.path]
    living.release()


def test_an_unreadable_copy_does_not_hide_an_older_one(window, user, small_shop):
    shop = replace(small_shop, name="Yesterday")
    older, newer = written_copy("older", shop), written_copy("newer", shop)
    os.utime(older.path, (10**9, 10**9))
    newer.path.write_bytes(bytes(100))
    older.release()
    newer.release()
    user.answers = ["Recover", "Recover"]
    assert window.session.recover() and window.document.instance == shop
    assert any("cannot be opened" in text for text in user.told)


def test_saving_over_a_file_in_use_says_so_and_keeps_the_work(window, user, tmp_path, monkeypatch):
    user.files = [tmp_path / "shop.json"]
    assert window.session.save()
    window.document.edit("Rename", replace(window.document.instance, name="Changed"))
    OtherProgram(monkeypatch).hold("shop.json")
    assert not window.session.save()
    assert "close it in Excel" in user.told[-1] and window.document.modified
