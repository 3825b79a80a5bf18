"""Puts a report on a printer or in a PDF. The pages are painted off the window's thread."""

import sys
from collections.abc import Iterable, Iterator
from functools import partial
from math import ceil
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPageLayout, QPdfWriter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget
from shiboken6 import delete

from core.formats.atomic import write_atomically
from core.i18n import _
from core.model.cancellation import Cancelled, raise_if_cancelled
from fjsp_desktop.common import messages
from fjsp_desktop.common.printable import printable
from fjsp_desktop.common.waiting import ShowProgress, wait_for, wait_or_cancel
from fjsp_desktop.export.chart import bytes_written_by, start_qt
from fjsp_desktop.export.pages import (
    LANDSCAPE,
    MARGINS,
    Printable,
    Sheet,
    page_layout,
    paint_sheets,
    recorded,
    sheets_of,
)

PDF_DOTS_PER_INCH = 300


def printer_for(report: Printable, orientation: QPageLayout.Orientation = LANDSCAPE) -> QPrinter:
    """Returns the system's default printer, set up for the report."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    lay_out_pages(printer, orientation)
    printer.setDocName(printable(report.title))
    return printer


def lay_out_pages(printer: QPrinter, orientation: QPageLayout.Orientation) -> None:
    """Turns the printer's paper, and sets the usual margins, or wider ones where the printer needs them."""
    # Not as one layout: on Windows, Qt ignores all of it if a margin is too narrow.
    printer.setPageOrientation(orientation)
    layout = printer.pageLayout()
    layout.setUnits(QPageLayout.Unit.Millimeter)
    least = layout.minimumMargins()
    margins = QMarginsF(
        max(MARGINS.left(), ceil(least.left())),
        max(MARGINS.top(), ceil(least.top())),
        max(MARGINS.right(), ceil(least.right())),
        max(MARGINS.bottom(), ceil(least.bottom())),
    )
    printer.setPageMargins(margins, QPageLayout.Unit.Millimeter)


def has_print_dialog(printer: QPrinter) -> bool:
    """Whether the system's dialogs open. With no printer, those of Windows and macOS close at once."""
    return sys.platform == "linux" or printer.outputFormat() == QPrinter.OutputFormat.NativeFormat


def print_at_once(
    parent: QWidget, report: Printable, orientation: QPageLayout.Orientation = LANDSCAPE
) -> bool:
    """Prints with no preview. Returns False if nothing was sent."""
    return ask_to_print(parent, report, printer_for(report, orientation))


def ask_to_print(parent: QWidget, report: Printable, printer: QPrinter) -> bool:
    """Shows the system's print dialog, and prints. Returns False if nothing was sent."""
    dialog = QPrintDialog(printer, parent)
    dialog.setWindowTitle(report.title)
    accepted = dialog.exec()
    delete(dialog)
    if not accepted and not has_print_dialog(printer):
        messages.warn(parent, _("No printer is installed. Add one, or save the pages as a PDF."))
    try:
        return bool(accepted) and print_report(parent, report, printer)
    except OSError as error:
        messages.warn(parent, _("The pages could not be printed."), [error])
        return False


def print_report(parent: QWidget | None, report: Printable, printer: QPrinter) -> bool:
    """Prints the pages that the printer is set to. Returns False, with nothing sent, if it is cancelled.

    Not every system can abort a print job, so the job begins only when every page has been drawn.
    """
    paper = printer.pageLayout()
    ranges = printer.pageRanges()

    def draw(show: ShowProgress) -> list[Sheet]:
        return [recorded(sheet) for sheet in _counted(sheets_of(report, paper, ranges), show)]

    try:
        sheets = _in_printing_order(wait_or_cancel(parent, _("Drawing the pages…"), draw), printer)
    except Cancelled:
        return False
    if printer.outputFileName() and printer.outputFormat() == QPrinter.OutputFormat.PdfFormat:
        # Qt would write the file itself, and not tell if the disk is full.
        pdf = wait_for(parent, _("Exporting…"), partial(_pdf_of, sheets, report.title, paper))
        write_atomically(printer.outputFileName(), pdf)
    else:
        wait_for(parent, _("Printing…"), partial(paint_sheets, printer, sheets))
    return True


def save_report(
    parent: QWidget | None, report: Printable, path: Path, orientation: QPageLayout.Orientation = LANDSCAPE
) -> bool:
    """Writes the report as a PDF. Returns False, with nothing written, if it is cancelled."""
    paper = page_layout(orientation)

    def draw(show: ShowProgress) -> bytes:
        return _pdf_of(_counted(sheets_of(report, paper), show), report.title, paper)

    try:
        write_atomically(path, wait_or_cancel(parent, _("Drawing the pages…"), draw))
    except Cancelled:
        return False
    return True


def save_without_window(report: Printable, path: Path) -> None:
    """Writes the report as a PDF, for the command line."""
    start_qt()
    paper = page_layout(LANDSCAPE)
    write_atomically(path, _pdf_of(sheets_of(report, paper), report.title, paper))


def _in_printing_order(sheets: list[Sheet], printer: QPrinter) -> list[Sheet]:
    """Qt leaves the reverse order to the program, and the copies too where the printer cannot make them."""
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        sheets = sheets[::-1]
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    if printer.collateCopies():
        return sheets * copies
    return [sheet for sheet in sheets for _copy in range(copies)]


def _pdf_of(sheets: Iterable[Sheet], title: str, paper: QPageLayout) -> bytes:
    def write(buffer: QBuffer) -> None:
        writer = QPdfWriter(buffer)
        writer.setPageLayout(paper)
        writer.setResolution(PDF_DOTS_PER_INCH)
        writer.setTitle(printable(title))
        paint_sheets(writer, sheets)

    return bytes_written_by(write)


def _counted(sheets: list[Sheet], show: ShowProgress) -> Iterator[Sheet]:
    for done, sheet in enumerate(sheets):
        show(done / len(sheets))
        raise_if_cancelled()
        yield sheet
