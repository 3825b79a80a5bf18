"""The tab for the jobs' routings, and the one for the parts'."""

from PySide6.QtWidgets import QInputDialog

from core.i18n import _
from core.model.changes.centres import centres
from core.model.instance import Instance
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors import dialogs
from fjsp_desktop.editors.pages.page import Page
from fjsp_desktop.editors.sheets.machines import Machines
from fjsp_desktop.editors.sheets.routings import JobRoutings, PartRoutings, RoutingSheet
from fjsp_desktop.editors.sheets.where_columns import suits_list

GUIDED_JOBS = 2


class RoutingsPage(Page):
    """Shows routings as a grid or as a list, with the commands for jobs, parts and machines."""

    def __init__(self, document: Document, *, of_parts: bool = False) -> None:
        super().__init__(document, _("Parts") if of_parts else _("Routings"))
        self._of_parts = of_parts
        self._as_list: bool | None = None
        """None until the planner chooses a view or types in one. Until then it follows the shop."""
        self._add_text = _("Add part") if of_parts else _("Add job")
        self.pane = self.add_table(self._make_sheet)
        self.pane.add_button(make_action(self, self._add_text, self.add_owner, "add"), first=True)
        self._add_machine = make_action(self, _("Add machine"), self.add_machine, "add")
        self.switch = make_action(self, "", self.switch_view)
        self.step_times = make_action(self, _("Times by machine and worker…"), self.edit_step_times)
        self.pane.add_button(self._add_machine)
        self.pane.add_button(self.switch)
        self.pane.add_commands([self.step_times])
        self.pane.view.horizontalHeader().sectionDoubleClicked.connect(self.rename_machine)
        self.pane.model.refreshed.connect(self._show_commands)
        document.replaced.connect(self._forget_view)
        self._show_commands()

    @property
    def sheet(self) -> RoutingSheet:
        sheet = self.pane.model.sheet
        assert isinstance(sheet, RoutingSheet)
        return sheet

    def switch_view(self) -> None:
        """Changes from the grid to the list, or back."""
        self._as_list = not self.sheet.as_list
        self.pane.model.refresh()
        self.mark(self.problems)

    def add_owner(self) -> None:
        """Adds a job, or on the Parts tab a part, with one empty step."""
        self.pane.change_rows(self._add_text, self.sheet.add_owner, column=0)

    def add_machine(self) -> None:
        """Adds a machine, and moves the cursor to its column."""
        machines = Machines(self.document.instance)
        if self.pane.model.change(_("Add machine"), lambda: machines.insert(len(machines.rows))):
            key = "times", self.document.instance.machines[-1].name
            at = next(at for at, column in enumerate(self.sheet.columns) if column.key == key)
            self.pane.view.select(self.pane.view.chosen()[0][:1] or [0], at)

    def rename_machine(self, column: int) -> None:
        """Asks for a new name for the machine or the work centre that heads this column."""
        key = self.sheet.columns[column].key
        machines = Machines(self.document.instance)
        old = str(key[-1])
        names = [entry.source for entry in machines.rows]
        if key != ("times", old) or old not in (*names, *centres(machines.instance)):
            return
        title = _("Rename machine") if old in names else _("Rename work centre")
        name, accepted = QInputDialog.getText(self, title, _("Name"), text=old)
        if accepted and old in names:
            self.pane.model.change(title, lambda: (machines.write([(names.index(old), 0, name)]), []))
        elif accepted:
            self.pane.model.change(title, lambda: (machines.rename_centre(old, name.strip()), []))

    def edit_step_times(self) -> None:
        """Opens the table of times by machine and worker for the first selected step."""
        sheet = self.sheet
        rows = self.pane.view.chosen_rows()
        if not rows:
            return
        row = rows[0]
        operation = sheet.rows[row].item
        if not operation.times:
            self.pane.refuse(_("First say where the step is done."))
        elif step := dialogs.ask_step_times(self, sheet.instance, operation, sheet.row_name(row)):
            self.document.edit(_("Set times by machine and worker"), self.sheet.with_step(row, step))

    def _make_sheet(self, instance: Instance, everything: bool) -> RoutingSheet:
        if self.panes and self.pane.model.is_editing:
            self._as_list = self.sheet.as_list
        as_list = suits_list(instance) if self._as_list is None else self._as_list
        sheet_type = PartRoutings if self._of_parts else JobRoutings
        return sheet_type(instance, everything, as_list)

    def _forget_view(self) -> None:
        self._as_list = None
        self.pane.model.refresh()

    def _show_commands(self) -> None:
        instance = self.document.instance
        as_list = self.sheet.as_list
        self._add_machine.setVisible(not as_list)
        self.switch.setIconText(_("Show as grid") if as_list else _("Show as list"))
        self.switch.setText(self.switch.iconText())
        self.switch.setToolTip(
            _("A column for each machine") if as_list else _("One cell for where a step is done")
        )
        self.switch.setVisible(self.everything or as_list or suits_list(instance))
        by_machine = any(
            column.key in (("fixed_by_machine",), ("by_worker",)) for column in self.sheet.columns
        )
        self.step_times.setVisible(as_list or by_machine)
        self.pane.hint.setText(self._hint())
        self.pane.hint.setVisible(self._of_parts or len(instance.jobs) <= GUIDED_JOBS)

    def _hint(self) -> str:
        if self._of_parts:
            return _(
                "A job for a part uses that part's routing, until the job begins or you edit its own steps."
            )
        if self.sheet.as_list:
            return _(
                "A row is a step. Type the job's name, where the step is done, and its time. "
                "Rows with the same name make one job."
            )
        return _(
            "A row is a step. Type the job's name, then the time on each machine that can do the step. "
            "Rows with the same name make one job. Double-click a machine's heading to rename it."
        )
