"""The choice of a new order's family."""

from PySide6.QtWidgets import QComboBox, QFormLayout

from core.i18n import _
from core.model.instance import Instance
from core.planning.changes.new_orders import known_families, usual_family


class FamilyBox(QComboBox):
    """Suggests the usual family of the part or job that `like` names. It is hidden in a shop with none."""

    def __init__(self, instance: Instance, like: QComboBox) -> None:
        super().__init__()
        self._instance = instance
        self.addItems(known_families(instance))
        self._suggest(like.currentText())
        like.currentTextChanged.connect(self._suggest)

    def add_to(self, form: QFormLayout) -> None:
        """Adds itself to `form` as a row."""
        form.addRow(_("&Family"), self)
        form.setRowVisible(self, self.count() > 0)

    def family(self) -> str | None:
        """Returns the chosen family, if any."""
        return self.currentText() or None

    def _suggest(self, like: str) -> None:
        if self.count():
            self.setCurrentIndex(self.findText(usual_family(self._instance, like) or ""))
