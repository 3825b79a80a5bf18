from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QFontInfo
from PySide6.QtWidgets import QMessageBox

from fjsp_desktop.common import language, messages
from fjsp_desktop.common.forms import NumberBox
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.results.shortened_label import ShortenedLabel


@pytest.mark.parametrize("typed", ["2027-01-12 09:05", "202701120905", "2027/1/12 9:05", "2027-01-12  09:05"])
@pytest.mark.parametrize("over_all", [False, True])
def test_a_date_is_taken_as_it_is_typed(qtbot, small_shop, typed, over_all):
    edit = MomentEdit(replace(small_shop, start=datetime(2027, 1, 11, 6)))
    qtbot.addWidget(edit)
    with qtbot.waitActive(edit):
        edit.show()
        edit.activateWindow()
    assert edit.weekday.text() == "Mon"
    edit.field.setSelectedSection(edit.field.Section.YearSection)
    if over_all:
        edit.field.selectAll()
    qtbot.keyClicks(edit.field, typed)
    assert (edit.moment(), edit.weekday.text()) == (datetime(2027, 1, 12, 9, 5), "Tue")


def test_a_date_is_pasted_as_a_file_may_have_it(qtbot, qapp, small_shop):
    edit = MomentEdit(replace(small_shop, start=datetime(2027, 1, 11, 6)))
    qtbot.addWidget(edit)
    for text in ("13.01.2027 14:30\n", "no date"):
        qapp.clipboard().setText(text)
        qtbot.keyClick(edit.field, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        assert edit.moment() == datetime(2027, 1, 13, 14, 30)


@pytest.mark.parametrize(
    ("typed", "shown"), [("12.000", "12"), ("1.5", "1.5"), ("1,5", "1.5"), ("12,25", "12.25")]
)
def test_a_time_takes_a_decimal_point_or_comma(qtbot, small_shop, typed, shown):
    edit = MomentEdit(small_shop)
    qtbot.addWidget(edit)
    edit.field.selectAll()
    qtbot.keyClicks(edit.field, typed)
    edit.field.interpretText()
    assert (edit.moment(), edit.field.text()) == (float(shown), f"{shown} min")


def test_a_number_that_signals_when_complete_takes_a_decimal_comma(qtbot):
    box, values = NumberBox(0.001, 1e6), []
    qtbot.addWidget(box)
    box.valueChanged.connect(values.append)
    box.selectAll()
    qtbot.keyClicks(box, "0,8\r")
    assert values == [0.8]


def test_a_short_question_leaves_room_for_its_answers(qtbot, theme, monkeypatch):
    spare = []

    def measure(box):
        box.show()
        spare.extend(button.width() - button.sizeHint().width() for button in box.buttons())
        box.hide()

    monkeypatch.setattr(QMessageBox, "exec", measure)
    messages.choose(None, "Save?", ["Save as another file", "Don't save"])
    assert len(spare) == 3 and min(spare) >= 0


def test_chinese_fields_have_a_font_that_holds_chinese(qapp):
    if not any(map(QFontDatabase.hasFamily, language.CHINESE_FONTS)):
        pytest.skip("no Chinese font is installed")
    before = qapp.font()
    try:
        language.choose("zh_CN")
        family = QFontInfo(NumberBox(0, 1).font()).family()
    finally:
        language.choose("en")
    assert QFontDatabase.WritingSystem.SimplifiedChinese in QFontDatabase.writingSystems(family)
    assert qapp.font() == before


def test_a_sentence_without_room_ends_in_an_ellipsis(qtbot):
    label, text = ShortenedLabel(), "Shaft is 3 h late. It could never have been on time, even alone."
    qtbot.addWidget(label)
    label.setText(text)
    label.resize(2000, 2 * label.fontMetrics().height())
    assert label.shown_text() == text
    label.resize(label.fontMetrics().horizontalAdvance("Shaft is 3 h late. "), label.height())
    shown = label.shown_text()
    assert shown.startswith("Shaft is 3 h late. It") and shown.endswith("…") and text.startswith(shown[:-1])
