"""The print preview. Qt's own paints every page before it shows one, which takes seconds for a plant."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize
from PySide6.QtGui import QPageLayout
from PySide6.QtPrintSupport import QPageSetupDialog
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QSpinBox,
    QToolBar,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import delete

from core.i18n import _
from fjsp_desktop.common.actions import add_actions, make_action
from fjsp_desktop.common.file_dialogs import ask_to_write, try_to_write
from fjsp_desktop.common.messages import label
from fjsp_desktop.export.page_view import PageView
from fjsp_desktop.export.pages import LANDSCAPE, Printable, Sheet, sheets_of
from fjsp_desktop.export.printing import (
    ask_to_print,
    has_print_dialog,
    lay_out_pages,
    printer_for,
    save_report,
)
from fjsp_desktop.gantt.widget.canvas import ZOOM_STEP
from fjsp_desktop.results.latest_task import LatestTask


def preview(parent: QWidget, report: Printable) -> None:
    """Shows the report's pages, from where they can be printed."""
    dialog = PreviewDialog(parent, report)
    dialog.exec()
    dialog.deleteLater()


class PreviewDialog(QDialog):
    """Opens at once, and shows the pages when they have been cut."""

    def __init__(self, parent: QWidget, report: Printable) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Print preview"))
        self.resize(parent.size() * 0.9)
        self._report = report
        self._printer = printer_for(report)
        self.pages = PageView(self._printer.pageLayout())
        self.number = QSpinBox(minimum=1, maximum=1)
        self.number.setKeyboardTracking(False)
        self.number.setAccessibleName(_("Page"))
        self.count = label()
        self.orientation = QComboBox()
        self.orientation.setAccessibleName(_("Orientation"))
        self.orientation.addItem(_("Landscape"), LANDSCAPE)
        self.orientation.addItem(_("Portrait"), QPageLayout.Orientation.Portrait)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._make_toolbar())
        layout.addWidget(self.pages, 1)
        layout.addWidget(self._make_buttons())
        self._cutting = LatestTask(self)
        self._cutting.done.connect(self._show_sheets)
        self.finished.connect(self._cutting.cancel)
        self.number.valueChanged.connect(self._go_to_number)
        self.pages.scrolled.connect(self._show_number)
        self.orientation.activated.connect(self._turn_paper)
        self.pages.setFocus()
        self._cut_pages()

    def _make_toolbar(self) -> QToolBar:
        toolbar = QToolBar()
        toolbar.setIconSize(QSize(20, 20))
        act = partial(make_action, self)
        zooms = [
            act(_("Zoom &out"), partial(self.pages.zoom, 1 / ZOOM_STEP), "plan-zoom-out", ["Ctrl+-"]),
            act(_("Zoom &in"), partial(self.pages.zoom, ZOOM_STEP), "plan-zoom-in", ["Ctrl++", "Ctrl+="]),
            act(_("Show the whole page"), self.pages.fit, "plan-fit", ["Ctrl+0"]),
        ]
        add_actions(toolbar, [*zooms, None])
        for widget in (label(_("Page")), self.number, self.count):
            widget.setContentsMargins(4, 0, 4, 0)
            toolbar.addWidget(widget)
        toolbar.addSeparator()
        toolbar.addWidget(self.orientation)
        if has_print_dialog(self._printer):
            toolbar.addAction(act(_("Paper and margins…"), self._set_up_paper))
        return toolbar

    def _make_buttons(self) -> QDialogButtonBox:
        buttons = QDialogButtonBox()
        buttons.setContentsMargins(8, 6, 8, 8)
        buttons.addButton(_("&Print…"), QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        buttons.accepted.connect(self._print)
        buttons.rejected.connect(self.reject)
        return buttons

    def _cut_pages(self) -> None:
        paper = self._printer.pageLayout()
        self.orientation.setCurrentIndex(self.orientation.findData(paper.orientation()))
        self.pages.show_sheets([], paper)
        self.count.setText(_("Drawing the pages…"))
        self._cutting.ask_instead(partial(sheets_of, self._report, paper))

    def _show_sheets(self, sheets: list[Sheet]) -> None:
        self.number.setMaximum(len(sheets))
        self.count.setText(_("of {quantity:,}").format(quantity=len(sheets)))
        self.pages.show_sheets(sheets, self._printer.pageLayout())

    def _go_to_number(self, number: int) -> None:
        self.pages.go_to(number - 1)

    def _show_number(self) -> None:
        with QSignalBlocker(self.number):
            self.number.setValue(self.pages.current + 1)

    def _turn_paper(self) -> None:
        lay_out_pages(self._printer, self.orientation.currentData())
        self._cut_pages()

    def _set_up_paper(self) -> None:
        dialog = QPageSetupDialog(self._printer, self)
        accepted = dialog.exec()
        delete(dialog)
        if accepted:
            self._cut_pages()

    def _print(self) -> None:
        if self.number.hasFocus():  # Enter there only goes to the page
            self.pages.setFocus()
        elif not has_print_dialog(self._printer):
            self._save_as_pdf()
        elif ask_to_print(self, self._report, self._printer):
            self.accept()

    def _save_as_pdf(self) -> None:
        path = ask_to_write(self, _("Save a PDF report"), self._report.title, {".pdf": _("PDF document")})
        orientation = self.orientation.currentData()
        if path and try_to_write(self, path, partial(save_report, self, self._report, path, orientation)):
            self.accept()
