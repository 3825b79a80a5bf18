"""With no option chosen, the window asks about unknown keys, and loses no plan and no file."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtWidgets import QComboBox

from fjsp_desktop.common import recent
from fjsp_desktop.common.forms import FormDialog

CASES = Path(__file__).parents[2] / "default-cases"


@pytest.fixture
def asked(monkeypatch):
    """The dialogs that were shown. Each is answered by the next function in `asked.answers`."""

    class Asked(list):
        answers = []  # noqa: RUF012

    def answer(dialog):
        dialogs.append(dialog.windowTitle())
        dialogs.answers.pop(0)(dialog)

    dialogs = Asked()
    monkeypatch.setattr(FormDialog, "exec", answer)
    return dialogs


def test_the_likely_meanings_are_offered_on_opening_and_can_be_undone(window, asked, qtbot):
    asked.answers.append(lambda dialog: dialog.ok.click())
    window.session.open(CASES / "typo.json")
    qtbot.waitUntil(lambda: bool(asked))
    job = window.document.instance.jobs[0]
    assert (job.quantity, job.due, job.extra) == (100, 50, {})
    window.document.undo_stack.undo()
    assert window.document.instance.jobs[0].quantity == 1


def test_a_key_with_no_likely_meaning_needs_a_choice(window, asked, qtbot):
    def answer(dialog):
        dialog.ok.click()
        assert "amount" in dialog.problem.text()
        for box in dialog.findChildren(QComboBox):
            box.setCurrentIndex(0)
        dialog.ok.click()

    asked.answers.append(answer)
    window.session.open(CASES / "typo-silent.json")
    qtbot.waitUntil(lambda: bool(asked))
    assert window.document.instance.extra == {"custom": {"unit": "h"}}


def test_a_question_that_was_put_off_comes_again_at_solve(window, asked, qtbot):
    asked.answers += [FormDialog.reject, FormDialog.reject]
    window.session.open(CASES / "typo.json")
    qtbot.waitUntil(lambda: bool(asked))
    window.controls.solve.trigger()
    qtbot.waitUntil(lambda: len(asked) == 2, timeout=300_000)  # it may have to compile first
    assert window.document.project.plan is None


def test_a_plan_that_no_longer_fits_is_shown_as_out_of_date(window, user, qtbot):
    window.session.open(CASES / "edited.json")
    presenter = window.workbench.presenter
    qtbot.waitUntil(lambda: presenter.study is not None)
    assert presenter.out_of_date
    assert "out of date" in user.told[0]


def test_an_export_asks_again_before_it_replaces_a_plan_or_an_imported_file(window, user, tmp_path):
    planned = Path(shutil.copy(CASES / "edited.json", tmp_path))
    imported = Path(shutil.copy(CASES / "master.xlsx", tmp_path))
    recent.add(imported)
    user.files = [planned, imported, tmp_path / "new.json"]
    user.answers = ["Choose another name…"] * 2
    window.import_export.export_data()
    assert "saved with its plan" in user.told[0] and "read as input" in user.told[1]
    assert all(path.read_bytes() == (CASES / path.name).read_bytes() for path in (planned, imported))
    assert (tmp_path / "new.json").exists()
