"""The machines: one a row, with a summary of its working time and setups."""

from dataclasses import replace

from core.i18n import N_, _
from core.model.instance import Instance, Machine
from fjsp_desktop.editors.changes.places import add_place, copy_machine_times, rename_places
from fjsp_desktop.editors.changes.working_time import SHIFT_PRESETS
from fjsp_desktop.editors.sheets.jobs import families
from fjsp_desktop.editors.sheets.named import (
    Entry,
    NamedSheet,
    entries,
    name_field,
    optional_text,
    require_distinct,
)
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Path, row_under


class Machines(NamedSheet[Machine]):
    add_text = N_("Add machine")

    def __init__(self, instance: Instance, everything: bool = False) -> None:
        columns: list[Column[Entry[Machine]]] = [name_field(_("Machine"))]
        if everything or has_machine_rules(instance):
            columns += [
                Column(("shifts",), _("Shifts"), _shifts, None),
                Column(("downtime",), _("Downtime"), _stop_count, None, kind=Kind.NUMBER),
                Column(("setups",), _("Setups"), _setup_count, None, kind=Kind.NUMBER),
            ]
        if everything or any(machine.set_up_for for machine in instance.machines):
            hint = _("The family that it ran last before the plan starts.")
            columns.append(
                optional_text("set_up_for", _("Set up for"), hint=hint, choices=families(instance))
            )
        super().__init__(instance, entries(instance.machines), columns)

    def find(self, path: Path) -> tuple[int, Path] | None:
        return row_under(path, "machines")

    def blank(self, rows: list[Entry[Machine]], position: int) -> Entry[Machine]:
        return Entry(Machine(self.unused_name("M", rows)))

    def build(self, rows: list[Entry[Machine]]) -> Instance:
        shop = rename_places(self.instance, self.new_names(rows))
        for entry in rows:
            original = entry.source if entry.is_copy else None
            if original:
                shop = copy_machine_times(shop, original, entry.item.name)
            if shop.transport:
                shop = replace(shop, transport=add_place(shop.transport, entry.item.name, original))
        require_distinct(shop.transport.places if shop.transport else ())
        return replace(shop, machines=tuple(entry.item for entry in rows))


def has_machine_rules(instance: Instance) -> bool:
    return any(machine.shifts or machine.downtime or machine.setups for machine in instance.machines)


def _shifts(entry: Entry[Machine]) -> str:
    shifts = entry.item.shifts
    preset = next((name for name, pattern in SHIFT_PRESETS.items() if pattern == shifts), None)
    return _(preset) if preset else ", ".join(f"{shift.begin}–{shift.end}" for shift in shifts)


def _stop_count(entry: Entry[Machine]) -> str:
    return str(len(entry.item.downtime) or "")


def _setup_count(entry: Entry[Machine]) -> str:
    return str(sum(map(len, entry.item.setups.values())) or "")
