"""The machines: one a row, with its work centre and a summary of its working time and setups."""

from collections.abc import Sequence
from dataclasses import replace

from core.i18n import N_, _
from core.model.capabilities import Capabilities
from core.model.changes.centres import centres, replace_centres
from core.model.changes.places import add_place, copy_machine_times, rename_places
from core.model.changes.work_centres import as_centre, member_name, places_of, stands_for_centre
from core.model.instance import Instance, Machine
from fjsp_desktop.editors.changes.side_effects import emptied_centres, machines_without_workers
from fjsp_desktop.editors.sheets.hours import has_hours, summary_columns
from fjsp_desktop.editors.sheets.jobs import families
from fjsp_desktop.editors.sheets.named import (
    Entry,
    NamedSheet,
    entries,
    name_field,
    optional_number,
    optional_text,
    require_distinct,
    tick_field,
)
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Path, Refusal, row_under

TENDINGS = {"all": N_("Throughout"), "fixed": N_("Fixed time only")}


class Machines(NamedSheet[Machine]):
    """The table of machines. An edit reaches the routings, the workers and the travel matrix too."""

    add_text = N_("Add machine")

    def __init__(self, instance: Instance, everything: bool = False) -> None:
        machines = instance.machines
        columns: list[Column[Entry[Machine]]] = [name_field(_("Machine"))]
        if everything or any(machine.centre is not None for machine in machines):
            hint = _("Machines that do the same work. A routing or a worker can name them all by it.")
            columns.append(optional_text("centre", _("Work centre"), hint=hint, choices=centres(instance)))
        if everything or any(machine.unlimited for machine in machines):
            hint = _("Outside work, such as a hardening shop, takes any number of operations at once.")
            columns.append(tick_field("unlimited", _("Outside"), hint))
        if everything or any(machine.capacity is not None for machine in machines):
            hint = _("An oven, washer or bath takes several orders of one family at once, up to this size.")
            columns.append(optional_number("capacity", _("Oven size"), hint))
        if everything or any(machine.unattended for machine in machines):
            hint = _("Its work starts in working time, and then runs on outside the shifts.")
            columns.append(tick_field("unattended", _("Unattended"), hint))
        if everything or instance.workers or any(machine.tending != "all" for machine in machines):
            columns.append(_tending_column(instance))
        if everything or has_machine_rules(instance):
            columns += summary_columns(machines, everything)
            columns.append(Column(("setups",), _("Setups"), _setup_count, None, kind=Kind.NUMBER))
        if everything or any(machine.set_up_for for machine in machines):
            hint = _("The family that the machine is set up for when the plan starts.")
            columns.append(
                optional_text("set_up_for", _("Set up for"), hint=hint, choices=families(instance))
            )
        mountable = [tool.name for tool in instance.tools if tool.change]
        if mountable or any(machine.mounted for machine in machines):
            hint = _("The tool that is in it when the plan starts.")
            columns.append(optional_text("mounted", _("Holds tool"), hint=hint, choices=mountable))
        super().__init__(instance, entries(machines), columns)

    def find(self, path: Path) -> tuple[int, Path] | None:
        return row_under(path, "machines")

    def blank(self, rows: list[Entry[Machine]], position: int) -> Entry[Machine]:
        return Entry(Machine(self.unused_name("M", rows)))

    def copies(self, originals: list[Entry[Machine]]) -> list[Entry[Machine]]:
        """Puts each copy into its original's work centre, also where the original alone stood for that
        centre.
        """
        taken = places_of(self.instance)
        copies = [copy.changed(mounted=None) for copy in super().copies(originals)]
        for at, original in enumerate(entry.item for entry in originals):
            if stands_for_centre(self.instance, original):
                name = member_name(original.name, taken, first=2)
                copies[at] = copies[at].changed(name=name, centre=original.name)
                taken.add(name)
        return copies

    def rename_centre(self, old: str, new: str) -> Instance:
        """Returns the shop with a work centre renamed everywhere. Raises Refusal."""
        if not new:
            raise Refusal(_("A name is needed."))
        require_distinct(new if name == old else name for name in centres(self.instance))
        return self.build([row.changed(centre=new) if row.item.centre == old else row for row in self.rows])

    def build(self, rows: list[Entry[Machine]]) -> Instance:
        for entry in rows:
            if entry.is_copy and entry.source and entry.item.centre == entry.source:
                return self._build_with_centre(rows, entry.source)
        machines = tuple(entry.item for entry in rows)
        shop = rename_places(self.instance, self.new_names(rows))
        require_clear_centres(self.instance.machines, machines)
        shop = replace_centres(shop, self._successors_of_centres(rows))
        for entry in rows:
            original = entry.source if entry.is_copy else None
            if original:
                shop = copy_machine_times(shop, original, entry.item.name)
            if shop.transport:
                shop = replace(shop, transport=add_place(shop.transport, entry.item.name, original))
        require_distinct(shop.transport.places if shop.transport else ())
        shop = replace(shop, machines=machines)
        self.warnings += emptied_centres(self.instance, shop) + machines_without_workers(self.instance, shop)
        return shop

    def _build_with_centre(self, rows: list[Entry[Machine]], name: str) -> Instance:
        """Makes a machine that stood for a work centre the centre's first, so that later orders use all."""
        shop = as_centre(self.instance, name)
        first = next(machine for machine in shop.machines if machine.centre == name)
        rows = [
            replace(entry, source=first.name, item=entry.item if entry.is_copy else first)
            if entry.source == name
            else entry
            for entry in rows
        ]
        sheet = Machines(shop)
        shop = sheet.build(rows)
        text = _('"{name}" is now a work centre, and its first machine is "{first}".')
        self.warnings += [text.format(name=name, first=first.name), *sheet.warnings]
        return shop

    def _successors_of_centres(self, rows: list[Entry[Machine]]) -> dict[str, list[str]]:
        """Maps each centre whose name has gone to its new name, or else to the machines that were in it.

        One whose machines were all removed has no successor. Its steps keep its name, as problems to mend.
        """
        was_in = {machine.name: machine.centre for machine in self.instance.machines}
        before = centres(self.instance)
        left = {entry.item.centre for entry in rows}
        successors = {}
        for centre in before:
            if centre in left:
                continue
            members = [entry.item for entry in rows if was_in.get(entry.source or "") == centre]
            new = members[0].centre if members else None
            if new and new not in before and members == [row.item for row in rows if row.item.centre == new]:
                successors[centre] = [new]
            elif members:
                successors[centre] = [machine.name for machine in members]
        return successors


def has_machine_rules(instance: Instance) -> bool:
    """Tells whether any machine has working hours or setups."""
    return any(has_hours(machine) or machine.setups for machine in instance.machines)


def require_clear_centres(before: Sequence[Machine], after: Sequence[Machine]) -> None:
    """Refuses a name that would newly mean both a centre and another machine, and so merge their times."""

    def clashes(machines: Sequence[Machine]) -> set[str | None]:
        names = {machine.name for machine in machines}
        return {m.centre for m in machines if m.centre in names and m.centre != m.name}

    if new_clashes := clashes(after) - clashes(before):
        text = _('"{name}" cannot be both a machine and a work centre of others.')
        raise Refusal(text.format(name=new_clashes.pop()))


def _tending_column(instance: Instance) -> Column[Entry[Machine]]:
    crews = Capabilities(instance).crews

    def read(entry: Entry[Machine]) -> str:
        tending = entry.item.tending
        if tending == "all" and not crews.get(entry.source or ""):
            return ""
        return _(TENDINGS[tending]) if tending in TENDINGS else tending

    def parse(text: str) -> str:
        for tending, title in TENDINGS.items():
            if text.casefold() == tending or _(title).casefold().startswith(text.casefold()):
                return tending
        raise ValueError(_('Choose "{one}" or "{other}".').format(one=choices[0], other=choices[1]))

    choices = [_(title) for title in TENDINGS.values()]
    hint = _("How long its worker stays with an operation. A setter leaves after the fixed time.")
    return Column(
        ("tending",),
        _("Worker stays"),
        read,
        lambda entry, text: entry.changed(tending=parse(text)),
        hint=hint,
        choices=choices,
    )


def _setup_count(entry: Entry[Machine]) -> str:
    return str(sum(map(len, entry.item.setups.values())) or "")
