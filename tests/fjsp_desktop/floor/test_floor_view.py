"""The floor in the real window."""

import json
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage

from core.model.instance import Instance, Machine, Transport
from core.model.project import Project
from fjsp_desktop.cli.main import main
from fjsp_desktop.common.resources import FOLDER
from fjsp_desktop.floor import dialogs
from fjsp_desktop.floor.editing import Tool
from fjsp_desktop.floor.panel import Mode
from fjsp_desktop.gantt.paint.colours import fill
from tests.support.plans import rich_plan, station_plan

LEFT = Qt.MouseButton.LeftButton


def show(window, project):
    window.document.reset(project)
    window.workbench.floor.show_floor.trigger()
    window.grab()
    return window.workbench.floor.panel


@pytest.fixture
def panel(window):
    return show(window, Project(rich_plan().instance, plan=rich_plan()))


def click(qtbot, widget, *pixels):
    for pixel in pixels:
        qtbot.mouseClick(widget, LEFT, pos=pixel.toPoint())


def test_a_shop_without_transport_sees_none_of_it(window, panel, small_shop):
    window.document.reset(Project(small_shop))
    floor = window.workbench.floor
    assert not any(item.isVisible() for item in (panel, floor.bar, floor.save_floor, floor.save_orders))
    assert window.workbench.chart_area.chart.isVisible()


@pytest.mark.parametrize("places", ["", "A", "AAB"])
def test_a_half_typed_shop_has_a_floor(window, places):
    panel = show(window, Project(Instance([], [], transport=Transport(list(places), [[0]], speed=0))))
    assert set(panel.canvas.frame.cards) == set(places)


def test_a_floor_is_drawn_filled_and_undone(qtbot, window):
    transport = Transport(list("ABC"), [[None] * 3] * 3)
    bare = Instance([Machine(name) for name in "ABC"], [], transport=transport)
    panel = show(window, Project(bare))
    canvas = panel.canvas
    panel.commands.tools[Tool.ONE_WAY].trigger()
    click(qtbot, canvas, *(canvas.frame.pixels[name] for name in "AB"))
    assert 'No aisle leads back from "B"' in panel.message.text()
    click(qtbot, canvas, canvas.frame.pixels["C"])
    corner = canvas.frame.pixels["B"] + QPointF(0, 60)
    click(qtbot, canvas, canvas.frame.pixels["C"] + QPointF(0, 60), corner + QPointF(-1, 0))
    qtbot.keyClick(canvas, Qt.Key.Key_Escape)
    assert "cut off" in panel.message.text() and not panel.fill.isVisible()
    panel.commands.tools[Tool.AISLE].trigger()
    click(qtbot, canvas, canvas.frame.pixels["A"], canvas.frame.pixels["C"])
    panel.fill.click()
    assert window.document.instance.transport.times[0] == (0, 0.333, 0.667) and not panel.fill.isVisible()
    window.document.undo_stack.setIndex(0)
    assert window.document.instance == bare


def test_dragging_a_machine_is_one_step_that_keeps_the_plan(qtbot, window, panel):
    panel.choose(Mode.LAYOUT)
    canvas = panel.canvas
    (x, _y), grip = canvas.scene.network.points["LU"], canvas.frame.cards["LU"].box.center()
    qtbot.mousePress(canvas, LEFT, pos=grip.toPoint())
    for step in (20, 45):
        qtbot.mouseMove(canvas, (grip + QPointF(step, 0)).toPoint())
    qtbot.mouseRelease(canvas, LEFT, pos=(grip + QPointF(45, 0)).toPoint())
    assert window.document.instance.transport.positions["LU"][0] > x
    assert window.document.undo_stack.count() == 1 and window.workbench.presenter.can_edit_plan


def test_a_picture_is_added_and_scaled(qtbot, window, panel, user, tmp_path, monkeypatch):
    image = QImage(300, 100, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.gray)
    image.save(str(tmp_path / "hall.png"))
    (tmp_path / "text.png").write_text("no picture")
    user.files += [tmp_path / "text.png", tmp_path / "hall.png"]
    panel.choose(Mode.LAYOUT)
    monkeypatch.setattr(dialogs, "ask_for_length", lambda parent, question, hint, metres: 2 * metres)
    panel.commands.add_picture.trigger()
    assert "could not be read" in user.told[0] and not window.document.modified
    panel.commands.add_picture.trigger()
    panel.commands.measure.trigger()
    click(qtbot, panel.canvas, QPointF(100, 50), QPointF(200, 50))
    assert window.document.instance.transport.floor.picture.width == 400


def test_time_and_selection_are_shared_with_the_chart(qtbot, window, panel):
    floor, chart = window.workbench.floor, window.workbench.chart_area.chart
    floor.with_chart.trigger()
    window.grab()
    view = chart.view()
    click(qtbot, chart.viewport(), QPointF(view.x(100), view.plot.top() - 5))
    assert floor.link.time == panel.player.time == pytest.approx(100_000, abs=3000)
    window.grab()
    click(qtbot, panel.canvas, next(spot.box.center() for spot in panel.canvas.hit_boxes if spot.stay.trip))
    assert (chart.highlighted_job, floor.link.vehicle) == ("Cover & <i>", 1)
    qtbot.keyClick(panel.canvas, Qt.Key.Key_Escape)
    assert (chart.highlighted_job, floor.link.vehicle) == (None, None)
    chart.select("法兰盘")
    assert panel.canvas.scene.job == "法兰盘"
    assert panel.canvas.scene.plan.colours["法兰盘"] == fill(chart.scene.colours.jobs[0])
    chart.verticalScrollBar().setValue(1000)
    click(
        qtbot,
        chart.viewport(),
        QPointF(10, chart.view().band(len(chart.scene.layout.lanes) - 1).center().y()),
    )
    assert panel.canvas.scene.vehicle == 1
    panel.player.toggle.trigger()
    qtbot.waitUntil(lambda: floor.link.time > 104_000)
    panel.player.advance(1e6)
    assert (panel.player.time, panel.player.playing) == (1_660_000, False)


def test_lanes_of_unlimited_agvs_are_not_vehicles(qtbot, window):
    panel, chart = (
        show(window, Project(station_plan(2).instance, plan=station_plan(2))),
        window.workbench.chart_area.chart,
    )
    window.workbench.floor.with_chart.trigger()
    window.grab()
    assert [spot.stay.vehicle for spot in panel.canvas.hit_boxes] == [None, None]
    click(qtbot, chart.viewport(), QPointF(10, chart.view().band(1).center().y()))
    assert panel.vehicle is None


def test_the_floor_and_the_orders_are_exported(window, panel, user, tmp_path):
    panel.choose(Mode.TRAFFIC)
    user.files += [tmp_path / name for name in ("f.png", "f.svg", "f.pdf", "o.json")]
    for action in [window.workbench.floor.save_floor] * 3 + [window.workbench.floor.save_orders]:
        action.trigger()
    assert QImage(str(tmp_path / "f.png")).width() == 2400
    assert {"Wash <b>", "Queue 1"} <= set(ElementTree.parse(tmp_path / "f.svg").getroot().itertext())
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")
    assert len(json.loads((tmp_path / "o.json").read_bytes())) == 3


def test_the_command_line_writes_orders_and_a_fleet_s_figures(tmp_path, capsys):
    command = ["fleet", str(FOLDER / "samples" / "six-by-six.json"), "--generations", "1", "--threads", "1"]
    options = ["--details", "--threshold", "100", "--availability", "85"]
    assert main([*command, *options, "--transport-orders", str(tmp_path / "orders.json")]) == 0
    printed = capsys.readouterr().out
    assert "Peak trips per hour" in printed and "within 100% of unlimited: 1\nAGVs to buy: 2" in printed
    assert {order["vehicle"] for order in json.loads((tmp_path / "orders.json").read_bytes())} == {1}
    assert main([*command, "--transport-orders", str(tmp_path / "orders.xlsx")]) == 2
