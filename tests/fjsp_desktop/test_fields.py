from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtWidgets import QMessageBox

from fjsp_desktop import messages
from fjsp_desktop.moments import MomentEdit


@pytest.mark.parametrize("typed", ["2027-01-12 09:05", "202701120905", "2027/1/12 9:05", "2027-01-12  09:05"])
def test_a_date_is_taken_as_it_is_typed(qtbot, small_shop, typed):
    edit = MomentEdit(replace(small_shop, start=datetime(2027, 1, 11, 6)))
    qtbot.addWidget(edit)
    with qtbot.waitActive(edit):
        edit.show()
        edit.activateWindow()
    assert edit.weekday.text() == "Mon"
    edit.field.setSelectedSection(edit.field.Section.YearSection)
    qtbot.keyClicks(edit.field, typed)
    assert (edit.moment(), edit.weekday.text()) == (datetime(2027, 1, 12, 9, 5), "Tue")


def test_a_short_question_leaves_room_for_its_answers(qtbot, theme, monkeypatch):
    spare = []

    def measure(box):
        box.show()
        spare.extend(button.width() - button.sizeHint().width() for button in box.buttons())
        box.hide()

    monkeypatch.setattr(QMessageBox, "exec", measure)
    messages.choose(None, "Save?", ["Save as another file", "Don't save"])
    assert len(spare) == 3 and min(spare) >= 0
