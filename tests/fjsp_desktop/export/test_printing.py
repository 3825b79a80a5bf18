"""What the print dialog's choices do to the sheets."""

import time
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QPageLayout, QPageSize
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QPushButton, QWidget

from fjsp_desktop.common import waiting
from fjsp_desktop.common.background import Task
from fjsp_desktop.export import printing
from fjsp_desktop.export.pages import Page
from fjsp_desktop.export.preview import PreviewDialog
from tests.support.workbench import answering, sheets_in

LANDSCAPE = QPageLayout.Orientation.Landscape
MILLIMETRES = QPageLayout.Unit.Millimeter


class ThreePages:
    title = "Three pages"
    out_of_date = False

    def __init__(self):
        self.painted = []

    def pages(self, body):
        return [Page(str(n), lambda painter, n=n: self.painted.append(n)) for n in (1, 2, 3)]

    def footer(self):
        return ""


@pytest.fixture
def printer(qapp, tmp_path):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    return printer


@pytest.fixture
def printed(printer, monkeypatch):
    """Prints, and gives the numbers of the pages in the order in which they reached the paper."""
    monkeypatch.setattr(printing, "recorded", lambda sheet: sheet)

    def print_pages():
        report = ThreePages()
        assert printing.print_report(None, report, printer)
        return report.painted

    return print_pages


def test_the_last_page_of_the_range_can_come_first(printer, printed):
    printer.setPageOrder(QPrinter.PageOrder.LastPageFirst)
    printer.setFromTo(2, 9)
    assert printed() == [3, 2]


@pytest.mark.parametrize(("collated", "pages"), [(True, [1, 2, 3, 1, 2, 3]), (False, [1, 1, 2, 2, 3, 3])])
def test_copies_are_made_for_a_printer_that_cannot(printer, printed, collated, pages):
    printer.setCopyCount(2)
    printer.setCollateCopies(collated)
    assert printed() == pages


def test_a_printer_that_makes_copies_gets_each_page_once(printer, printed):
    printer.setCopyCount(2)
    printer.supportsMultipleCopies = lambda: True
    assert printed() == [1, 2, 3]


def test_a_range_beyond_the_end_prints_nothing_and_says_why(printer, printed, tmp_path):
    printer.setFromTo(4, 5)
    with pytest.raises(OSError, match=r"There is no page 4\. The last one is page 3\."):
        printed()
    assert not list(tmp_path.glob("*.pdf"))


def test_a_printer_that_needs_wide_margins_gets_them_in_landscape(printer):
    least = QMarginsF(4, 4, 4, 14.3)
    paper = QPageSize(QPageSize.PageSizeId.A4)
    layout = QPageLayout(paper, QPageLayout.Orientation.Portrait, least, MILLIMETRES, least)
    # A layout refuses margins below its least, as Qt's engine for Windows does.
    printer.pageLayout = lambda: QPageLayout(layout)
    printer.setPageOrientation = layout.setOrientation
    printer.setPageMargins = lambda margins, unit: layout.setMargins(margins)
    printing.lay_out_pages(printer, LANDSCAPE)
    assert layout.orientation() == LANDSCAPE
    assert layout.margins() == QMarginsF(12, 12, 12, 15)


def test_windows_with_no_printer_says_so(printer, monkeypatch):
    said = []
    monkeypatch.setattr(printing, "printer_for", lambda report, orientation: printer)
    monkeypatch.setattr(printing.messages, "warn", lambda parent, text: said.append(text))
    monkeypatch.setattr(printing, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(printing.QPrintDialog, "exec", lambda dialog: 0)
    assert not printing.print_at_once(None, ThreePages())
    assert said == ["No printer is installed. Add one, or save the pages as a PDF."]


class ManyPages(ThreePages):
    def __init__(self, seconds_each=0):
        super().__init__()
        self.seconds_each = seconds_each

    def pages(self, body):
        self.body = body
        return [Page(str(n), lambda painter, n=n: self.paint(n)) for n in range(1, 501)]

    def paint(self, number):
        self.painted.append(number)
        time.sleep(self.seconds_each)


@pytest.mark.parametrize("to_printer", [True, False])
def test_cancel_ends_the_drawing_and_nothing_is_written(qtbot, printer, tmp_path, monkeypatch, to_printer):
    monkeypatch.setattr(waiting, "UNNOTICED_MS", 10)
    report = ManyPages(seconds_each=0.01)
    answering(lambda notice: notice.findChild(QPushButton).click())
    if to_printer:
        assert not printing.print_report(None, report, printer)
    else:
        assert not printing.save_report(None, report, tmp_path / "saved.pdf")
    qtbot.waitUntil(lambda: not Task.active)
    assert len(report.painted) < 500
    assert not list(tmp_path.glob("*.pdf"))


@pytest.fixture
def preview(qtbot):
    qtbot.addWidget(parent := QWidget())
    parent.resize(900, 600)
    report = ManyPages()
    dialog = PreviewDialog(parent, report)
    dialog.show()
    assert len(sheets_in(dialog)) == 500
    yield dialog, report
    dialog.reject()


def test_the_preview_paints_only_the_pages_in_view(preview):
    dialog, report = preview
    dialog.number.setValue(400)
    sheets_in(dialog)
    assert {1, 400} <= set(report.painted) <= {1, 2, 400, 401}
    dialog.pages.verticalScrollBar().setValue(10**9)
    assert dialog.number.value() == 500


def test_turning_the_paper_cuts_the_pages_anew(preview):
    dialog, report = preview
    assert report.body.width() > report.body.height()
    dialog.orientation.setCurrentIndex(1)
    dialog.orientation.activated.emit(1)
    sheets_in(dialog)
    assert report.body.width() < report.body.height()
    assert dialog.pages.images[0].width() < dialog.pages.images[0].height()
