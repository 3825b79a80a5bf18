"""The tools, and under them the chosen one's repairs."""

from core.i18n import _
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.pages.owners import OwnersPage
from fjsp_desktop.editors.sheets.hours import Repairs
from fjsp_desktop.editors.sheets.tools import Tools


class ToolsPage(OwnersPage):
    """The Tools tab. Repairs are shown only if a tool has one, or all options are shown."""

    group = "tools"

    def __init__(self, document: Document) -> None:
        hint = _("Fixtures, dies or gauges. Give a step its tool in Routings.")
        super().__init__(document, _("Tools"), Tools, hint)
        self.repairs = self.add_rule(
            Repairs, _("Repairs"), _("During each of these periods, one copy of the tool is away.")
        )
        self.follow_cursor()

    def shows_rules(self) -> bool:
        return bool(self.owners) and (self.everything or any(tool.downtime for tool in self.owners))
