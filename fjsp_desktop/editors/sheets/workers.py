"""The workers: one a row, with the machines that they tend."""

from dataclasses import replace

from core.i18n import N_, _
from core.model.capabilities import Capabilities
from core.model.changes.centres import machines_and_centres
from core.model.instance import Instance, Worker
from fjsp_desktop.editors.changes.side_effects import (
    has_setters,
    machines_without_workers,
    new_setters,
    steps_without_workers,
)
from fjsp_desktop.editors.changes.workers import copy_worker_times, rename_workers
from fjsp_desktop.editors.sheets.hours import summary_columns
from fjsp_desktop.editors.sheets.named import Entry, NamedSheet, entries, name_field, names_field
from fjsp_desktop.editors.sheets.sheet import Column, Path, row_under


class Workers(NamedSheet[Worker]):
    """The table of workers. A rename or a removal reaches the steps that name the worker."""

    add_text = N_("Add worker")

    def __init__(self, instance: Instance, everything: bool = False) -> None:
        hint = _("Machines or work centres, with commas between them.")
        machines = names_field("machines", _("Works on"), machines_and_centres(instance), hint)
        columns = [name_field(_("Worker")), machines, _role_column(instance)]
        columns += summary_columns(instance.workers, everything)
        super().__init__(instance, entries(instance.workers), columns)

    def find(self, path: Path) -> tuple[int, Path] | None:
        return row_under(path, "workers")

    def blank(self, rows: list[Entry[Worker]], position: int) -> Entry[Worker]:
        return Entry(Worker(self.unused_name("W", rows), ()))

    def build(self, rows: list[Entry[Worker]]) -> Instance:
        names = self.new_names(rows)
        shop = rename_workers(self.instance, names)
        for entry in rows:
            if entry.is_copy and entry.source:
                shop = copy_worker_times(shop, entry.source, entry.item.name)
        shop = replace(shop, workers=tuple(entry.item for entry in rows))
        self.warnings += machines_without_workers(self.instance, shop) + steps_without_workers(shop, names)
        self.warnings += new_setters(self.instance, shop, names)
        return shop


def _role_column(instance: Instance) -> Column[Entry[Worker]]:
    """Returns the column that says setter or operator, which follows from the worker's machines."""
    shop = Capabilities(instance)

    def read(entry: Entry[Worker]) -> str:
        machines = [machine for place in entry.item.machines for machine in shop.members(place)]
        roles = {has_setters(shop.machines[machine]) for machine in machines}
        if len(roles) > 1:
            return _("Setter and operator")
        if not roles:
            return ""
        return _("Setter") if roles.pop() else _("Operator")

    hint = _('To change this, set "Worker stays" in the table of machines.')
    return Column(("role",), _("Works as"), read, None, hint=hint)
