"""The fleet study in the window: its questions, its staleness, its report and its replay."""

import re
from dataclasses import replace

import pytest

from core.floor.replay import State
from core.model.floor import Aisle, Battery
from core.model.project import Project
from fjsp_desktop.floor.panel import Mode
from tests.support.floors import drawn_shop

COMPILE_MS = 300_000
CORRIDOR = drawn_shop(["AB", "BA"], {"A": (0, 0), "B": (10, 0)}, [Aisle("A", "B")], vehicles=1)


@pytest.fixture
def dialog(window):
    window.document.reset(Project(CORRIDOR))
    dialog = window.studies.size_fleet()
    dialog.seconds.setValue(0.04)
    dialog.most.setValue(2)
    return dialog


def run(qtbot, dialog):
    dialog.start_button.click()
    qtbot.waitUntil(dialog.start_button.isEnabled, timeout=COMPILE_MS)


def test_the_study_asks_first_and_goes_out_of_date_with_its_inputs(qtbot, window, dialog):
    inputs = dialog.assumptions
    assert "take no time" in inputs.notes[inputs.handling].text()
    run(qtbot, dialog)
    assert window.document.project.fleet_study.points == dialog.points
    assert dialog.stale.isHidden() and dialog.pdf_button.isEnabled()
    inputs.running.setValue(600)
    floor = window.document.instance.transport.floor
    assert (floor.battery, floor.chargers) == (Battery(600, 100), ("A",))
    assert not dialog.stale.isHidden() and not dialog.pdf_button.isEnabled() and not dialog.open_plan(0)
    window.document.undo_stack.undo()
    assert dialog.stale.isHidden() and inputs.running.value() == 0
    inputs.speed.setValue(2)
    run(qtbot, dialog)
    assert dialog.points[0].on_call == 12
    assert "Before the change: 2 at work, 22 s on call, 23% blocked" in dialog.verdict.text()


def test_the_study_does_not_start_from_other_times_than_the_floor_s_unasked(
    qtbot, window, dialog, monkeypatch
):
    typed = replace(CORRIDOR, transport=replace(CORRIDOR.transport, times=((0, 3), (3, 0))))
    window.document.apply("", Project(typed))
    answers = [None, 0]
    monkeypatch.setattr("fjsp_desktop.common.messages.choose", lambda *_question: answers.pop(0))
    run(qtbot, dialog)
    assert dialog.points == ()
    run(qtbot, dialog)
    assert window.document.instance == CORRIDOR and dialog.outcome.study.on_aisles


def test_a_long_study_has_few_labels_and_prints_on_two_pages(qtbot, window, dialog, user, tmp_path):
    run(qtbot, dialog)
    study = window.document.project.fleet_study
    *_sized, largest, unlimited = study.points
    sized = [replace(largest, vehicles=size, samples=(62.0 - size,) * 4) for size in range(1, 41)]
    dialog.show_result(replace(study, points=(*sized, unlimited)))
    dialog.availability.setValue(85)
    dialog.threshold.setValue(25)
    assert "35 AGVs" in dialog.verdict.text() and "buy 42" in dialog.verdict.text()
    assert len(dialog.plot.picture.ticks) <= 13
    user.files.append(tmp_path / "study.pdf")
    dialog.pdf_button.click()
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "study.pdf").read_bytes())) == 2


def test_the_replay_shows_a_blocked_agv_and_what_a_wide_aisle_changes(qtbot, window, dialog):
    run(qtbot, dialog)
    dialog.table.selectRow(1)
    dialog.replay_button.click()
    panel = window.workbench.floor.panel
    qtbot.waitUntil(lambda: bool(panel.analysis and panel.analysis.plan and panel.analysis.plan.replay.run))
    panel.player.seek(5000)
    panel.canvas.grab()
    assert State.BLOCKED in {spot.stay.state for spot in panel.canvas.hit_boxes}
    panel.choose(Mode.LAYOUT)
    [widen] = [each for each in panel.canvas.menu_for(Aisle("A", "B")).actions() if "wide" in each.text()]
    widen.trigger()
    panel.choose(Mode.TRAFFIC)
    qtbot.waitUntil(lambda: "Before the floor was changed: 22 s and 10 s" in panel.message.text())
    assert "done after 12 s, and AGVs are blocked for 0 s" in panel.message.text()
