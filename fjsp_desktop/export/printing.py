"""Puts a report on a printer, by way of a preview, or in a PDF."""

from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QPagedPaintDevice, QPdfWriter
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QProgressDialog, QToolBar, QWidget
from shiboken6 import delete

from core.formats.atomic import write_atomically
from core.i18n import _
from fjsp_desktop.common import messages
from fjsp_desktop.export.chart import written
from fjsp_desktop.export.pages import body_size, landscape, paint_pages
from fjsp_desktop.export.report import Report

PDF_DOTS_PER_INCH = 300


def preview(parent: QWidget, report: Report) -> None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageLayout(landscape(printer.pageLayout().pageSize()))
    printer.setDocName(report.scene.title)
    dialog = QPrintPreviewDialog(printer, parent)
    dialog.setWindowTitle(_("Print preview"))
    dialog.resize(parent.size() * 0.9)
    _add_buttons(dialog)

    def paint(device: QPrinter) -> None:
        try:
            if not _paint(QApplication.activeModalWidget() or parent, device, report):
                device.abort()
        except OSError as error:
            messages.warn(dialog, _("The plan could not be printed."), [error])

    dialog.paintRequested.connect(paint)
    dialog.exec()
    # Now, while the printer that it points to is still there.
    delete(dialog)


def _add_buttons(dialog: QPrintPreviewDialog) -> None:
    """Qt offers only a small icon, the toolbar's last, which the keyboard cannot reach."""
    toolbar, layout = dialog.findChild(QToolBar), dialog.layout()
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


def save_report(parent: QWidget, report: Report, path: Path) -> bool:
    """False, with nothing written, if it is cancelled."""
    finished = False

    def write(buffer: QBuffer) -> None:
        nonlocal finished
        writer = QPdfWriter(buffer)
        writer.setPageLayout(landscape())
        writer.setResolution(PDF_DOTS_PER_INCH)
        writer.setTitle(report.scene.title)
        finished = _paint(parent, writer, report)

    data = written(write)
    if finished:
        write_atomically(path, data)
    return finished


def _paint(parent: QWidget, device: QPagedPaintDevice, report: Report) -> bool:
    pages = report.pages(body_size(device))
    progress = QProgressDialog(_("Drawing the pages…"), _("Cancel"), 0, len(pages), parent)
    progress.setWindowModality(Qt.WindowModality.ApplicationModal)
    progress.setMinimumDuration(500)

    def go_on(done: int) -> bool:
        progress.setValue(done)
        return not progress.wasCanceled()

    try:
        return paint_pages(device, pages, report.footer(), report.scene.out_of_date, go_on)
    finally:
        progress.reset()
        progress.deleteLater()
