"""The tab for the jobs' routings, and the one for the parts'."""

from PySide6.QtWidgets import QInputDialog

from core.i18n import _
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.page import Page
from fjsp_desktop.editors.sheets.machines import Machines
from fjsp_desktop.editors.sheets.routings import JobRoutings, PartRoutings, RoutingSheet

GUIDED_JOBS = 2


class RoutingsPage(Page):
    def __init__(self, document: Document, *, of_parts: bool = False) -> None:
        super().__init__(document, _("Parts") if of_parts else _("Routings"))
        if of_parts:
            hint = _(
                "A job that names a part follows its routing, until it has begun or is edited by itself."
            )
            self.pane, self._add_text = self.add_table(PartRoutings, hint), _("Add part")
        else:
            hint = _(
                "A row is a step. Type the job's name, then the time on each machine that can do the step. "
                "Rows with the same name make one job. Double-click a machine's heading to rename it."
            )
            self.pane, self._add_text = self.add_table(JobRoutings, hint), _("Add job")
            document.changed.connect(self._guide_beginner)
            self._guide_beginner()
        self.pane.add_button(make_action(self, self._add_text, self.add_owner, "add"), first=True)
        self.pane.add_button(make_action(self, _("Add machine"), self.add_machine, "add"))
        self.pane.view.horizontalHeader().sectionDoubleClicked.connect(self.rename_machine)

    def add_owner(self) -> None:
        sheet = self.pane.model.sheet
        assert isinstance(sheet, RoutingSheet)
        self.pane.change_rows(self._add_text, sheet.add_owner, column=0)

    def add_machine(self) -> None:
        machines = Machines(self.document.instance)
        if self.pane.model.change(_("Add machine"), lambda: machines.insert(len(machines.rows))):
            columns = self.pane.model.sheet.columns
            key = "times", self.document.instance.machines[-1].name
            at = next(at for at, column in enumerate(columns) if column.key == key)
            self.pane.view.select(self.pane.view.chosen()[0][:1] or [0], at)

    def rename_machine(self, column: int) -> None:
        key, machines = self.pane.model.sheet.columns[column].key, Machines(self.document.instance)
        if key[0] != "times":
            return
        row = [entry.source for entry in machines.rows].index(str(key[1]))
        name, accepted = QInputDialog.getText(self, _("Rename machine"), _("Name"), text=str(key[1]))
        if accepted:
            self.pane.model.change(_("Rename machine"), lambda: (machines.write([(row, 0, name)]), []))

    def _guide_beginner(self) -> None:
        self.pane.hint.setVisible(len(self.document.instance.jobs) <= GUIDED_JOBS)
