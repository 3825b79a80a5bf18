import errno
import os
import re
from dataclasses import replace

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QFileDialog, QSpinBox

from core.analysis.figures import figures
from core.model.instance import Actual, Instance, Job, Machine, Operation
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from core.planning.edits import change_operation
from fjsp_desktop.export.chart_pages import chart_pages
from fjsp_desktop.export.printing import has_print_dialog, print_report
from fjsp_desktop.export.report import Report
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.text import Face
from tests.support.plans import plain_plan, rich_plan
from tests.support.workbench import Bench, answering, enter, sheets_in

BODY = QSizeF(1030, 650)


@pytest.fixture
def texts_on(qapp, monkeypatch):
    drawn = []
    monkeypatch.setattr(Face, "draw", lambda face, painter, rect, text, *rest: drawn.append(text))

    def read(page):
        drawn.clear()
        with QPainter(image := QImage(BODY.toSize(), QImage.Format.Format_RGB32)) as painter:
            page.paint(painter)
        del image
        return list(drawn)

    return read


def pages_of(plan, lists_only=False):
    return Report(Scene(lay_out(plan)), figures(plan.instance, plan.schedule), [], lists_only).pages(BODY)


def grid_plan(machines, per_machine):
    names = [f"M{n}" for n in range(machines)]
    slots = [
        (f"J{n * per_machine + at}", name, at) for n, name in enumerate(names) for at in range(per_machine)
    ]
    jobs = [Job(job, [Operation({name: 1})]) for job, name, _ in slots]
    operations = [ScheduledOperation(job, 1, name, at, at + 1) for job, name, at in slots]
    return Plan(Instance([Machine(name) for name in names], jobs), Schedule(per_machine, operations))


def test_the_report_has_the_figures_and_a_list_per_machine_and_agv(texts_on):
    pages = pages_of(rich_plan())
    assert [page.title for page in pages[1:]] == ["Jobs", "Machines", "AGVs", "Dispatch lists"]
    titles = [text for text in texts_on(pages[-1]) if " list: " in text]
    assert titles == ["Dispatch list: 车床", "Dispatch list: Wash <b>", "Trip list: AGV 1"]


def test_short_lists_share_pages_and_none_is_split(texts_on):
    pages = pages_of(grid_plan(10, 2), lists_only=True)
    assert [sum(bool(re.match(r"J\d", text)) for text in texts_on(page)) for page in pages] == [12, 8]


@pytest.mark.parametrize(("machines", "per_machine"), [(3, 150), (60, 5)])
def test_a_large_chart_is_split_so_that_every_bar_has_its_label(texts_on, machines, per_machine):
    plan = grid_plan(machines, per_machine)
    pages = list(chart_pages(Scene(lay_out(plan)), BODY))
    labels = {text.split(" ")[0] for page in pages for text in texts_on(page)}
    assert len(pages) > 1 and {job.name for job in plan.instance.jobs} <= labels


def test_a_long_list_goes_on_over_pages_and_loses_no_row(texts_on):
    pages = pages_of(grid_plan(1, 70), lists_only=True)
    assert pages[1].title == "Dispatch list: M0 (continued)"
    assert [t for page in pages for t in texts_on(page) if re.match(r"J\d", t)] == [
        f"J{n}" for n in range(70)
    ]


def test_a_dispatch_list_leaves_out_what_is_finished(texts_on):
    plan = plain_plan()
    instance = change_operation(replace(plan.instance, now=12), "Shaft", 1, actual=Actual("Lathe", 0, 10))
    page = pages_of(replace(plan, instance=instance), lists_only=True)[0]
    texts = texts_on(page)
    assert texts[0] == "Dispatch list: Lathe, from 12"
    lathe = texts[: texts.index("Dispatch list: Mill, from 12")]
    assert {"Shaft", "Gear", "Hub"} & set(lathe) == {"Gear", "Hub"}


def test_the_menu_saves_a_report_an_image_of_a_chosen_size_and_a_workbook(qtbot, user, tmp_path):
    bench = Bench(qtbot, rich_plan())
    user.files += [tmp_path / name for name in ("report.pdf", "chart.png", "plan.xlsx")]
    bench.run("Save a PDF report")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) == 5

    def choose_size(dialog):
        for box, value in zip(dialog.findChildren(QSpinBox), (1000, 500), strict=True):
            box.setValue(value)
        enter(dialog)

    answering(choose_size)
    bench.run("Export the Gantt chart")
    assert QImage(str(tmp_path / "chart.png")).size() == QSize(1000, 500)
    bench.run("Export the plan as a workbook or CSV")
    assert "车床" in load_workbook(tmp_path / "plan.xlsx").sheetnames


def test_a_file_that_cannot_be_written_is_named(qtbot, user, tmp_path):
    bench = Bench(qtbot, plain_plan())
    user.files.append(tmp_path / "missing" / "chart.svg")
    bench.run("Export the Gantt chart")
    assert "chart.svg" in user.told[0] and "Saved" not in bench.said


def test_the_clipboard_gets_the_whole_chart_whatever_the_zoom(qtbot):
    bench = Bench(qtbot, plain_plan())
    bench.run("Copy the Gantt chart")
    whole = QGuiApplication.clipboard().image()
    bench.chart.zoom(5)
    bench.run("Copy the Gantt chart")
    assert whole.width() == 2400 and QGuiApplication.clipboard().image() == whole


def test_printing_shows_a_preview(qtbot):
    bench, counts = Bench(qtbot, plain_plan()), []
    answering(lambda dialog: counts.append(len(sheets_in(dialog))))
    bench.run("Print dispatch lists")
    assert counts == [1]


def test_enter_in_the_preview_goes_on_to_the_printer(qtbot):
    bench, seen = Bench(qtbot, plain_plan()), []

    def confirm(preview):
        answering(lambda dialog: seen.append(type(dialog)))
        enter(preview)

    answering(confirm)
    bench.run("Print dispatch lists")
    # With no printer on Windows, it offers to write a PDF.
    assert seen == [QPrintDialog if has_print_dialog(QPrinter()) else QFileDialog]


def test_printing_to_a_file_on_a_full_disk_is_an_error_and_leaves_the_old_file(qapp, tmp_path, monkeypatch):
    def disk_is_full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    plan = grid_plan(3, 25)
    report = Report(Scene(lay_out(plan)), figures(plan.instance, plan.schedule), [], lists_only=True)
    path = tmp_path / "printed.pdf"
    path.write_bytes(b"old")
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(path))
    monkeypatch.setattr(os, "fsync", disk_is_full)
    with pytest.raises(OSError, match="No space"):
        print_report(None, report, printer)
    assert path.read_bytes() == b"old"
