"""The parts' routings, and under them their bills of materials."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from core.i18n import _
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.grid.pane import SheetPane
from fjsp_desktop.editors.pages.routings import RoutingsPage
from fjsp_desktop.editors.sheets.bills import Bills
from fjsp_desktop.editors.sheets.sheet import Path


class PartsPage(RoutingsPage):
    """The Parts tab. The bill of materials is shown only if the shop has one, or all options are shown."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, of_parts=True)
        order: list[tuple[str, str]] = []
        title = _("Bill of materials")
        hint = _("Each order for a product gets an order for every component that is made here.")
        self.bills = SheetPane(document, lambda instance: Bills(instance, order), title, hint)
        self.panes.append(self.bills)
        self._lower = QTabWidget(documentMode=True)
        self._lower.addTab(self.bills, title)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.pane)
        splitter.addWidget(self._lower)
        self.body.addWidget(splitter)
        self.bills.model.refreshed.connect(self._show_bills)
        self._show_bills()

    def has_field(self, path: Path) -> bool:
        return super().has_field(path) or self.bills.model.sheet.locate(path) is not None

    def reveal(self, path: Path) -> None:
        if not self.bills.reveal(path):
            super().reveal(path)

    def _show_bills(self) -> None:
        model = self.bills.model
        self._lower.setVisible(self.everything or bool(model.sheet.rows) or model.is_editing)
