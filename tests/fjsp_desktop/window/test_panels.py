import json
import re
from collections import Counter
from dataclasses import replace
from functools import partial

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from core.model.problems import InputError
from core.model.project import Project
from core.model.settings import Settings
from core.project.present import set_present
from fjsp_desktop.common import language
from fjsp_desktop.common.resources import FOLDER
from fjsp_desktop.window.samples import SAMPLES, copy_sample_exports, load_sample
from tests.support.plans import plain_plan
from tests.support.plants import plant_plan

COMPILE_MS = 200_000
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def in_front(window):
    QApplication.processEvents()
    docks = [*window.docks.side, *window.docks.lower]
    return [dock.objectName() for dock in docks if not dock.visibleRegion().isEmpty()]


def open_plant(window, **more):
    plan = plant_plan()
    window.document.reset(Project(plan.instance, plan=plan, **more))


def test_only_the_first_solve_turns_the_side_panel(qtbot, window):
    window.session.open_sample("week")
    window.document.configure("", generations=1, threads=1)
    for during, after in (("search", "results"), ("tables", "tables")):
        window.tables.open_page(window.tables.jobs)
        with qtbot.waitSignal(window.runner.finished, timeout=COMPILE_MS):
            window.controls.solve.trigger()
            assert in_front(window) == [during]
        assert in_front(window) == [after]


def test_a_plan_opens_on_its_results_which_stay_in_front(window):
    assert in_front(window) == ["tables"]
    open_plant(window)
    docks = window.docks
    for switch, meanwhile in ((docks.show_side, []), (docks.widen, ["results"])):
        switch.trigger()
        assert in_front(window) == meanwhile
        switch.trigger()
        assert in_front(window) == ["results"] and window.workbench.chart_area.isVisible()
    docks.show_side.trigger()
    window.tables.open_page(window.tables.jobs)
    assert in_front(window) == ["tables"] and not any(dock.isHidden() for dock in docks.side)


def test_find_steps_through_a_table_without_a_plan(qtbot, window):
    window.session.open_sample("pump-plant")
    window.tables.open_page(window.tables.routings)
    view, bar = window.tables.routings.pane.view, window.tables.find_bar
    qtbot.keyClick(view, Qt.Key.Key_F, CTRL)
    qtbot.keyClicks(QApplication.focusWidget(), "shaft p, harden")
    jobs = []
    for modifier in (Qt.KeyboardModifier.NoModifier, SHIFT, SHIFT):
        qtbot.keyClick(bar.field, Qt.Key.Key_Return, modifier)
        jobs.append(view.currentIndex().siblingAtColumn(0).data())
    assert (jobs, bar.outcome.text()) == (["Shaft P65", "Shaft P40", "Shaft P50"], "4 of 4")
    qtbot.keyClicks(bar.field, "x")
    assert bar.outcome.text() == "Nothing found"
    qtbot.keyClick(bar.field, Qt.Key.Key_Escape)
    assert view.hasFocus() and not window.document.modified


def test_find_filters_the_kept_plans(qtbot, window):
    open_plant(window, kept_plans=tuple(replace(plant_plan(), name=name) for name in ("Monday", "Friday")))
    qtbot.keyClick(window, Qt.Key.Key_K, CTRL | SHIFT)
    assert in_front(window) == ["results", "plans"]
    table = window.workbench.plans.table
    qtbot.keyClick(table, Qt.Key.Key_F, CTRL)
    qtbot.keyClicks(QApplication.focusWidget(), "fri")
    assert [row.plan.name for row in table.source.rows] == ["Friday"]
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)
    assert len(table.source.rows) == 3


def test_samples_have_chinese_names(monkeypatch):
    names = json.loads((FOLDER / "translations" / "zh_CN" / "samples.json").read_bytes())
    assert len(set(names.values())) == len(names)
    monkeypatch.setattr(language, "current", lambda: "zh_CN")
    for sample in SAMPLES:
        shop = load_sample(sample).instance
        steps = [step for job in shop.jobs for step in job.operations]
        named = [shop, *shop.machines, *shop.jobs, *shop.workers, *shop.tools, *steps]
        assert [item.name for item in named if re.search("[a-z]", item.name or "")] == []


def commands(menu):
    for action in menu.actions():
        yield action
        if action.menu():
            yield from commands(action.menu())


def entries(menu):
    return [action for action in menu.actions() if action.isVisible() and not action.isSeparator()]


def offered(window):
    """What each menu shows when it is opened. A submenu is one entry."""
    QApplication.processEvents()
    return [entry.text() for title in entries(window.menuBar()) for entry in entries(title.menu())]


def test_a_small_shop_is_offered_only_what_it_can_use(window):
    window.session.open_sample("three-by-three")
    small = offered(window)
    assert len(small) <= 37 and not window.controls.goal.isVisible()
    for_plants = {
        "&Work this Saturday…",
        "&Update from an export…",
        "Why is it &late?",
    }
    assert not for_plants & set(small)
    window.session.open_sample("week")
    assert for_plants <= set(offered(window)) and window.controls.goal.isVisible()


def test_the_menus_have_at_most_46_entries_with_everything_on_show(window):
    titles = window.menuBar().actions()
    every = [entry for title in titles for entry in title.menu().actions() if not entry.isSeparator()]
    assert len(offered(window)) < len(every) <= 46


def test_the_chart_keeps_its_height_while_it_shows_what_a_replan_moved(qtbot, window):
    plan = plain_plan()
    window.document.reset(Project(plan.instance, plan=plan, settings=Settings(generations=1, threads=1)))
    bench = window.workbench
    QApplication.processEvents()
    height = window.chart_and_plot.height()
    with qtbot.waitSignal(bench.commands.replanning.finished, timeout=COMPILE_MS):
        bench.commands.replanning.follow(window.document.perform("", partial(set_present, now=25)))
    assert in_front(window) == ["results"] and bench.changes.isVisible()
    assert window.chart_and_plot.height() == height
    bench.changes.done.click()
    assert not bench.changes.isVisible()


def test_the_sample_exports_are_copied_but_never_over_another_file(tmp_path):
    copy_sample_exports(tmp_path)
    copy_sample_exports(tmp_path)
    assert sorted(path.name for path in tmp_path.glob("*.xlsx")) == ["monday.xlsx", "tuesday.xlsx"]
    (tmp_path / "tuesday.xlsx").write_text("mine")
    with pytest.raises(InputError, match="another file has this name"):
        copy_sample_exports(tmp_path)
    assert (tmp_path / "tuesday.xlsx").read_text() == "mine"


def test_no_two_commands_share_a_key(window):
    actions = {*commands(window.menuBar()), *window.actions()}
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []
    for menu in (window.menuBar(), *filter(None, (action.menu() for action in actions))):
        letters = re.findall("&(.)", " ".join(action.text() for action in menu.actions()).lower())
        assert sorted(letters) == sorted(set(letters)), menu.actions()[0].text()


def test_keys_never_reach_a_page_that_is_out_of_sight(qtbot, window):
    window.tables.begin_typing()
    window.docks.side[2].raise_()
    for _press in range(12):
        QApplication.processEvents()
        assert not window.tables.isAncestorOf(QApplication.focusWidget())
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)


def test_large_dialogs_fit_a_small_screen(window):
    open_plant(window)
    room = window.screen().availableSize()
    window.workbench.questions.load.trigger()
    for dialog in (window.studies.compare(), window.workbench.questions.load_window):
        assert dialog.size().boundedTo(room) == dialog.size()
        dialog.close()
