"""The choice of a new order's family."""

from PySide6.QtWidgets import QComboBox, QFormLayout

from core.i18n import _
from core.model.instance import Instance
from core.planning.changes.new_orders import known_families, usual_family


class FamilyBox(QComboBox):
    """It starts at the usual family of whatever `like` names. A shop with no families does not show it."""

    def __init__(self, instance: Instance, like: QComboBox) -> None:
        super().__init__()
        self._instance = instance
        self.addItems(known_families(instance))
        self._suggest(like.currentText())
        like.currentTextChanged.connect(self._suggest)

    def add_to(self, form: QFormLayout) -> None:
        """Adds its row."""
        form.addRow(_("&Family"), self)
        form.setRowVisible(self, self.count() > 0)

    def family(self) -> str | None:
        """The one that is chosen."""
        return self.currentText() or None

    def _suggest(self, like: str) -> None:
        if self.count():
            self.setCurrentIndex(self.findText(usual_family(self._instance, like) or ""))
