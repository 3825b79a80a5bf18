"""Puts a report on a printer, by way of a preview, or in a PDF."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF, Qt, QTimer
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPaintEngine, QPdfWriter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QProgressDialog, QToolBar, QWidget
from shiboken6 import delete

from core.formats.atomic import write_atomically
from core.i18n import _
from fjsp_desktop.common import messages
from fjsp_desktop.common.printable import printable
from fjsp_desktop.export.chart import start_qt, written
from fjsp_desktop.export.pages import (
    MARGINS,
    Page,
    Sheet,
    body_size,
    page_layout,
    paint_sheets,
    recorded,
    sheets_for,
)

PDF_DOTS_PER_INCH = 300
LANDSCAPE = QPageLayout.Orientation.Landscape


class _Cancelled(Exception):
    pass


class Printable(Protocol):
    @property
    def title(self) -> str: ...

    @property
    def out_of_date(self) -> bool: ...

    def pages(self, body: QSizeF) -> list[Page]: ...

    def footer(self) -> str: ...


def _printer_for(report: Printable, orientation: QPageLayout.Orientation = LANDSCAPE) -> QPrinter:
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
    """With no printer installed, the system's dialog on Windows and macOS closes at once, without a word."""
    return sys.platform == "linux" or printer.outputFormat() == QPrinter.OutputFormat.NativeFormat


def print_at_once(
    parent: QWidget, report: Printable, orientation: QPageLayout.Orientation = LANDSCAPE
) -> bool:
    """With no preview. False if nothing was sent."""
    printer = _printer_for(report, orientation)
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


def preview(parent: QWidget, report: Printable) -> None:
    printer = _printer_for(report)
    dialog = QPrintPreviewDialog(printer, parent)
    dialog.setWindowTitle(_("Print preview"))
    dialog.resize(parent.size() * 0.9)
    _add_buttons(dialog)

    def paint(device: QPrinter) -> None:
        try:
            if not print_report(QApplication.activeModalWidget() or parent, report, device):
                QTimer.singleShot(0, dialog, dialog.reject)
        except OSError as error:
            messages.warn(dialog, _("The pages could not be printed."), [error])

    dialog.paintRequested.connect(paint)
    dialog.exec()
    # Now, while the printer that it points to is still there.
    delete(dialog)


def _add_buttons(dialog: QPrintPreviewDialog) -> None:
    """Qt offers only a small icon, the toolbar's last, which the keyboard cannot reach."""
    toolbar = dialog.findChild(QToolBar)
    layout = dialog.layout()
    assert toolbar is not None and layout is not None
    buttons = QDialogButtonBox()
    buttons.setContentsMargins(8, 6, 8, 8)
    go = buttons.addButton(_("&Print…"), QDialogButtonBox.ButtonRole.AcceptRole)
    buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
    buttons.accepted.connect(toolbar.actions()[-1].trigger)
    buttons.rejected.connect(dialog.reject)
    layout.addWidget(buttons)
    go.setDefault(True)
    go.setFocus()


def print_report(parent: QWidget, report: Printable, printer: QPrinter) -> bool:
    """False, with nothing sent, if it is cancelled.

    Not every system can abort a print job, so the job begins only when every page has been drawn.
    """
    try:
        with _progress(parent, _sheets(printer, report)) as sheets:
            drawn = [recorded(sheet) for sheet in sheets]
    except _Cancelled:
        return False
    drawn = _in_printing_order(drawn, printer)
    if _prints_to_pdf(printer):
        # Qt would write the file itself, and not tell if the disk is full.
        def write(buffer: QBuffer) -> None:
            paint_sheets(_pdf_writer(buffer, report, printer.pageLayout()), drawn)

        write_atomically(printer.outputFileName(), written(write))
    else:
        paint_sheets(printer, drawn)
    return True


def _in_printing_order(sheets: list[Sheet], printer: QPrinter) -> list[Sheet]:
    """Qt leaves the reverse order to the program, and the copies too where the printer cannot make them."""
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        sheets = sheets[::-1]
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    if printer.collateCopies():
        return sheets * copies
    return [sheet for sheet in sheets for _copy in range(copies)]


def _prints_to_pdf(printer: QPrinter) -> bool:
    """A preview draws into pictures, whatever its printer is set to."""
    return bool(printer.outputFileName()) and printer.paintEngine().type() == QPaintEngine.Type.Pdf


def _pdf_writer(buffer: QBuffer, report: Printable, layout: QPageLayout) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setPageLayout(layout)
    writer.setResolution(PDF_DOTS_PER_INCH)
    writer.setTitle(printable(report.title))
    return writer


def save_without_window(report: Printable, path: Path) -> None:
    start_qt()
    save_report(None, report, path)


def save_report(
    parent: QWidget | None, report: Printable, path: Path, orientation: QPageLayout.Orientation = LANDSCAPE
) -> bool:
    """False, with nothing written, if it is cancelled."""

    def write(buffer: QBuffer) -> None:
        writer = _pdf_writer(buffer, report, page_layout(orientation))
        with _progress(parent, _sheets(writer, report)) as sheets:
            paint_sheets(writer, sheets)

    try:
        write_atomically(path, written(write))
    except _Cancelled:
        return False
    return True


def _sheets(device: QPagedPaintDevice, report: Printable) -> list[Sheet]:
    return sheets_for(device, report.pages(body_size(device)), report.footer(), report.out_of_date)


@contextmanager
def _progress(parent: QWidget | None, sheets: list[Sheet]) -> Iterator[Iterator[Sheet]]:
    """The same sheets, counted in a progress dialog. Taking the next raises `_Cancelled` after Cancel."""
    dialog = QProgressDialog(_("Drawing the pages…"), _("Cancel"), 0, len(sheets) + 1, parent)
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    dialog.setMinimumDuration(500)

    def counted() -> Iterator[Sheet]:
        dialog.setValue(0)
        for done, sheet in enumerate(sheets, 1):
            yield sheet
            dialog.setValue(done)
            if dialog.wasCanceled():
                raise _Cancelled

    try:
        yield counted()
    finally:
        dialog.reset()
        dialog.deleteLater()
