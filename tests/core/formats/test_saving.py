"""A save loses nothing: not the old file, not its users' access, and not the means to open it again."""

import errno
import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import pytest

import core
from core.formats import source
from core.formats.atomic import check_writable, write_atomically
from core.formats.files import load, save
from core.model.instance import Instance, Job, Machine, Operation
from core.model.problems import InputError
from tests.support.windows import OtherProgram

ANN, BEN, PLANNERS = 5001, 5002, 6000
needs_root = pytest.mark.skipif(getattr(os, "geteuid", lambda: 1)() != 0, reason="it acts as other users")
FAMILIES = [f"F{number}" for number in range(12)]
SHOP = core.Instance(
    [core.Machine("M1", setups={a: dict.fromkeys(FAMILIES, 2) for a in FAMILIES})],
    [core.Job(f"J{at}", [core.Operation({"M1": 3})] * 9, family=name) for at, name in enumerate(FAMILIES, 1)],
)


@pytest.fixture
def file(tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(b"old")
    return tmp_path / "plan.xlsx"


def folder_of(file):
    return {each.name: each.read_bytes() for each in file.parent.iterdir()}


@pytest.fixture
def anns_file():
    with tempfile.TemporaryDirectory() as folder:  # other users cannot enter pytest's own
        os.chmod(folder, 0o777)
        (file := Path(folder, "shop.json")).write_bytes(b"the old shop")
        os.chown(file, ANN, PLANNERS)
        file.chmod(0o660)
        yield file


@contextmanager
def logged_in(user):
    groups = os.getgroups()
    os.setgroups([PLANNERS])
    os.setresgid(user, user, 0)
    os.setresuid(user, user, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)
        os.setresgid(0, 0, 0)
        os.setgroups(groups)


@needs_root
@pytest.mark.parametrize("user", [0, ANN, BEN])
def test_a_shared_file_keeps_its_group_and_mode(anns_file, user):
    before = anns_file.stat()
    with logged_in(user):
        write_atomically(anns_file, b"new")
    after = anns_file.stat()
    assert (after.st_uid, after.st_gid, after.st_mode) == (user or ANN, PLANNERS, before.st_mode)
    assert folder_of(anns_file) == {"shop.json": b"new"}


@needs_root
def test_a_group_that_cannot_be_kept_gives_its_rights_to_no_other(anns_file):
    os.chown(anns_file, ANN, PLANNERS + 1)
    with logged_in(ANN):
        write_atomically(anns_file, b"new")
    assert anns_file.stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(sys.platform == "win32", reason="there a folder cannot be synced")
def test_the_folder_is_synced_after_the_rename(file, monkeypatch):
    synced = []
    monkeypatch.setattr(
        os, "fsync", lambda handle: synced.append((os.fstat(handle).st_ino, file.read_bytes()))
    )
    write_atomically(file, b"new")
    assert synced == [(file.stat().st_ino, b"old"), (file.parent.stat().st_ino, b"new")]


def test_a_rename_that_fails_is_an_error_and_changes_nothing(file, monkeypatch):
    def refuse(*paths):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(OSError, match="not permitted"):
        write_atomically(file, b"new")
    assert folder_of(file) == {"plan.xlsx": b"old"}


def test_the_next_save_clears_up_after_a_killed_one(file):
    code = "import os, sys; from core.formats import atomic; os.replace = lambda *paths: os._exit(9); "
    code += "atomic.write_atomically(sys.argv[1], b'lost')"
    assert subprocess.call([sys.executable, "-c", code, file], cwd=Path(core.__file__).parents[1]) == 9
    assert sorted(folder_of(file).values()) == [b"lost", b"old"]
    write_atomically(file, b"new")
    assert len(folder_of(file)) == 2, "so fresh a file may belong to a save that is still running"
    (file.parent / ".plan.xlsx.tmp").write_bytes(b"another program's")
    for each in file.parent.iterdir():
        os.utime(each, (0, 0))
    write_atomically(file, b"new")
    assert folder_of(file).keys() == {"plan.xlsx", ".plan.xlsx.tmp"}


def test_a_virus_scanner_is_waited_for(file, monkeypatch):
    OtherProgram(monkeypatch).hold(file, tries=3)
    write_atomically(file, b"new")
    assert folder_of(file) == {"plan.xlsx": b"new"}


@pytest.mark.parametrize("attempt", [check_writable, lambda path: write_atomically(path, b"new")])
def test_a_file_that_excel_has_open_is_named_after_a_short_wait(file, monkeypatch, attempt):
    (excel := OtherProgram(monkeypatch)).hold(file)
    with pytest.raises(PermissionError, match="close it in Excel") as caught:
        attempt(file)
    assert caught.value.filename == str(file) and 0.5 < excel.waited < 3
    assert folder_of(file) == {"plan.xlsx": b"old"}


def test_on_windows_no_file_is_renamed_while_we_have_it_open(file, monkeypatch):
    opened, open_file, rename = [], Path.open, os.replace
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.delattr(os, "chown", raising=False)
        patch.setattr(Path, "open", lambda *how: opened.append(open_file(*how)) or opened[-1])
        patch.setattr(os, "replace", lambda *paths: all(each.closed for each in opened) and rename(*paths))
        write_atomically(file, b"new")
    assert opened and folder_of(file) == {"plan.xlsx": b"new"}


def test_a_folder_that_only_looks_writable_is_found_out_at_the_first_try(tmp_path, monkeypatch):
    tries = []

    def refuse(*how, **more):
        tries.append(how)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "open", refuse)
    with pytest.raises(PermissionError, match="Access is denied"):
        check_writable(tmp_path / "plan.json")
    assert len(tries) == 1


def test_numbers_beyond_a_float_stay_json(tmp_path):
    core.save(SHOP, path := tmp_path / "shop.json")
    odd = '"x-odd": [1e999, -1e999, NaN, "Infinity \\" NaN"], "machines"'
    path.write_text(path.read_text().replace('"machines"', odd))
    core.save(core.load(path, other_keys="ignore"), path)
    saved = json.loads(path.read_text(), parse_constant=pytest.fail)
    assert saved["custom"]["x-odd"] == [float("inf"), -float("inf"), None, 'Infinity " NaN']


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["shop.json", "shop.xlsx"])
def test_our_own_files_open_beyond_the_limit_for_others(tmp_path, monkeypatch, name):
    core.save(SHOP, path := tmp_path / name)
    monkeypatch.setattr(source, "MAX_BYTES", path.stat().st_size + 1 if name == "shop.xlsx" else 100)
    assert core.load(path) == SHOP


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["shop.json", "shop.xlsx", "shop.csv", "shop.fjs"])
def test_whatever_is_written_opens(tmp_path, monkeypatch, name):
    outcomes = set()
    for cells in (50, 150, 500, 1000, 2000, 100_000):
        for limit, value in (("MAX_CELLS", cells), ("MAX_BYTES", 20 * cells), ("MAX_OWN_BYTES", 50 * cells)):
            monkeypatch.setattr(source, limit, value)
        (path := tmp_path / name).write_bytes(b"old")
        with suppress(core.InputError):
            core.save(replace(SHOP, name=str(cells)), path)
        outcomes.add("refused" if path.read_bytes() == b"old" else len(core.load(path).jobs))
    assert outcomes == {"refused", len(SHOP.jobs)}


def test_a_csv_table_with_more_rows_than_can_be_opened_is_not_written(tmp_path, monkeypatch):
    machines = tuple(Machine(f"Mill {at}", centre="Mill") for at in range(3))
    shop = Instance(machines, (Job("A", (Operation({"Mill": 5, "Mill 1": 4}), Operation({"Mill 2": 1}))),))
    monkeypatch.setattr(source, "MAX_ROWS", 4)
    with pytest.raises(InputError, match=r"limit of 4 rows.*\n.*Save it as JSON"):
        save(shop, tmp_path / "shop.csv")
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(source, "MAX_ROWS", 5)
    with pytest.warns(UserWarning, match="Work centres"):
        save(shop, tmp_path / "shop.csv")
    assert len(load(tmp_path / "shop.csv").jobs[0].operations[0].times) == 3
