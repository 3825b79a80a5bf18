import os
import re
import subprocess
import sys
import zlib
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QFontDatabase, QImage

from core.model.instance import with_fleet
from core.model.problems import InputError
from core.model.project import Plan
from fjsp_desktop.export.chart import chart_image, save_chart
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.paint.colours import job_colour
from fjsp_desktop.gantt.paint.scene import Scene
from tests.support.plans import plain_plan, rich_plan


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
        "Makespan 27 h 40 min",
    } <= set(texts)
    assert {"Loaded trip", "Empty trip", "Waiting", "Setup", "Paused", "Downtime", "Off shift"} <= set(texts)
    assert not any("Out of date" in text for text in texts)


@pytest.mark.parametrize("fleet", [1, "unlimited"])
def test_a_short_trip_has_its_job_and_way_beside_it(qapp, tmp_path, fleet):
    plan = rich_plan()
    *others, last = plan.schedule.trips
    schedule = replace(plan.schedule, trips=[*others, replace(last, start=900, end=940)])
    save_chart(Plan(with_fleet(plan.instance, fleet), schedule), tmp_path / "chart.svg")
    assert "1 车床→Wash <b>" in "".join(svg_texts(tmp_path / "chart.svg"))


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
    image = chart_image(Scene(lay_out(plain_plan()), legend_rows=0), size)
    colours = {image.pixel(x, y) for x in range(0, size.width(), 9) for y in range(0, size.height(), 9)}
    assert image.size() == size and {job_colour(job).rgb() for job in range(3)} <= colours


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
