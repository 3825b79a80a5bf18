"""The workers, and under them the chosen one's hours."""

from core.i18n import _
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.pages.hours import HoursPage
from fjsp_desktop.editors.sheets.workers import Workers


class WorkersPage(HoursPage):
    """The Workers tab, which explains the difference between operators and setters."""

    group = "workers"

    def __init__(self, document: Document) -> None:
        hint = _(
            "A machine that is listed here needs one of its workers for each operation. An operator stays "
            "throughout. A setter leaves after the fixed time; that machine's operators are not entered, "
            "as its shifts stand for them."
        )
        super().__init__(
            document, _("Workers"), Workers, _("With no shifts, a worker is there at all hours."), hint
        )
        self.follow_cursor()
