import os
import re
import subprocess
import sys
import zlib
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import resvg_py
from PySide6.QtCore import QSize
from PySide6.QtGui import QFontDatabase, QImage

from core.model.instance import with_fleet
from core.model.problems import InputError
from core.model.project import Plan
from fjsp_desktop.export.chart import chart_image, natural_pixels, save_chart, save_scene
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.paint.frame import Frame
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.text import Face
from fjsp_desktop.solving.plot import Curve, Picture
from fjsp_desktop.solving.plot_export import save_picture
from tests.support.plans import plain_plan, rich_plan, station_plan


@pytest.fixture
def chinese_font(qapp):
    if not QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese):
        pytest.skip("no Chinese font is installed")


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).iterfind(".//{*}text")]


def test_svg_holds_every_name_as_text(qapp, tmp_path):
    save_chart(rich_plan(), tmp_path / "chart.svg")
    texts = svg_texts(tmp_path / "chart.svg")
    assert {
        "第二周",
        "车床",
        "法兰盘",
        "Wash <b>",
        "Cover & <i> (late)",
        "AGV 1",
        "Makespan 1 d 4 h",
    } <= set(texts)
    assert {"Loaded trip", "Empty trip", "Waiting", "Setup", "Paused", "Downtime", "Off shift"} <= set(texts)
    assert not any("Out of date" in text for text in texts)


@pytest.mark.parametrize("fleet", [1, "unlimited"])
def test_a_short_trip_has_its_job_and_way_beside_it(qapp, tmp_path, fleet):
    plan = rich_plan()
    *others, last = plan.schedule.trips
    schedule = replace(plan.schedule, trips=[*others, replace(last, start=900, end=940)])
    save_chart(Plan(with_fleet(plan.instance, fleet), schedule), tmp_path / "chart.svg")
    assert "法兰 车床→Wash <b>" in "".join(svg_texts(tmp_path / "chart.svg"))


def test_an_export_says_when_it_is_out_of_date(qapp, tmp_path):
    save_chart(plain_plan(), tmp_path / "chart.svg", out_of_date=True)
    assert any(text.startswith("Out of date") for text in svg_texts(tmp_path / "chart.svg"))


def test_pdf_embeds_the_chinese_glyphs(chinese_font, tmp_path):
    save_chart(rich_plan(), tmp_path / "chart.pdf")
    data = (tmp_path / "chart.pdf").read_bytes()
    streams = re.findall(rb"stream\r?\n(x\x9c.*?)endstream", data, re.DOTALL)
    data += b"".join(zlib.decompressobj().decompress(stream) for stream in streams)
    assert all(f"<{ord(glyph):04X}>".encode() in data for glyph in "床法兰盘")


def test_png_draws_chinese_glyphs_and_not_boxes(chinese_font):
    images = [chart_image(Scene(lay_out(plain_plan()), title=title)) for title in ("车床", "铣刀")]
    assert images[0] != images[1]


@pytest.mark.parametrize("size", [QSize(400, 200), QSize(1920, 1080), QSize(900, 1600)])
def test_any_size_holds_every_job(qapp, size):
    image = chart_image(scene := Scene(lay_out(plain_plan()), legend_rows=0), size)
    colours = {image.pixel(x, y) for x in range(0, size.width(), 9) for y in range(0, size.height(), 9)}
    assert image.size() == size and {scene.job_fill(job).rgb() for job in range(3)} <= colours


def test_another_suffix_is_refused(qapp, tmp_path):
    with pytest.raises(InputError, match=r"chart\.gif.*\.png, \.svg or \.pdf"):
        save_chart(plain_plan(), tmp_path / "chart.gif")
    assert not list(tmp_path.iterdir())


def test_it_needs_no_display_and_no_application(tmp_path, pytestconfig):
    script = (
        "import sys; from fjsp_desktop.export.chart import save_chart;"
        "from tests.support.plans import plain_plan; save_chart(plain_plan(), sys.argv[1])"
    )
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    path = tmp_path / "chart.png"
    subprocess.run([sys.executable, "-c", script, path], env=bare, cwd=pytestconfig.rootpath, check=True)
    assert QImage(str(path)).width() == 2400


def ink(svg):
    """Which pixels are dark when resvg, which shares no code with Qt, draws it."""
    image = QImage.fromData(bytes(resvg_py.svg_to_bytes(svg_string=svg, dpi=96, background="white")))
    grey = image.convertToFormat(QImage.Format.Format_Grayscale8)
    return np.array(grey.constBits()).reshape(grey.height(), -1)[:, : grey.width()] < 245


@pytest.mark.parametrize("by_job", [False, True])
def test_another_renderer_shows_the_axis_the_makespan_and_the_legend(qapp, tmp_path, by_job):
    scene = Scene(lay_out(rich_plan(), by_job))
    save_scene(scene, tmp_path / "chart.svg")
    drawn = ink((tmp_path / "chart.svg").read_text("utf-8"))
    plot = Frame(scene, drawn.shape[1], drawn.shape[0]).plot.toRect()
    days, flags, legend = drawn[5:20], drawn[plot.top() - 18 : plot.top() - 8], drawn[plot.bottom() + 8 :]
    assert days.mean() > 0.5 and flags[:, -110:-45].mean() > 0.5 and legend[:, :300].mean() > 0.03


def test_control_characters_in_names_leave_an_svg_valid(qapp, tmp_path):
    plan = station_plan(1, name="A\x01B\x0b\uffff")
    save_chart(replace(plan, name="C\x00D"), tmp_path / "chart.svg")
    assert {"C D", "A B  0"} <= set(svg_texts(tmp_path / "chart.svg"))
    save_picture(Picture("x", "y", [Curve("", [0, 1], [0, 1], 0)], title="E\x02F"), tmp_path / "plot.svg")
    assert "E F" in svg_texts(tmp_path / "plot.svg")
    assert ink((tmp_path / "plot.svg").read_text("utf-8")).any()


def test_lanes_beyond_acrobats_largest_page_go_on_to_the_next(qapp, tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(Face, "draw", lambda face, painter, rect, text, *rest: drawn.append(text))
    plan = station_plan(1400)
    save_scene(Scene(lay_out(plan, by_job=True)), tmp_path / "chart.pdf")
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "chart.pdf").read_bytes())
    assert len(boxes) == 2 and all(float(side) <= 14_400 for box in boxes for side in box)
    assert [text for text in drawn if text.startswith("J")] == [job.name for job in plan.instance.jobs]


def test_a_png_of_very_many_lanes_keeps_its_width_and_names_some(qapp, monkeypatch):
    drawn = []
    monkeypatch.setattr(Face, "draw", lambda face, painter, rect, text, *rest: drawn.append((face, text)))
    scene = Scene(lay_out(station_plan(1400), by_job=True))
    assert natural_pixels(scene) == QSize(4000, 16_000)
    chart_image(scene, QSize(1200, 800))
    names = [face.font.pixelSize() for face, text in drawn if text.startswith("J")]
    assert 30 < len(names) < 70 and min(names) >= 10
