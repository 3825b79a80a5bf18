"""The tools: one a row, with how many there are."""

from dataclasses import replace

from core.i18n import N_, _
from core.model import kinds
from core.model.instance import Instance, Tool
from fjsp_desktop.editors.changes.side_effects import changes_counted_twice, steps_of_removed_tools
from fjsp_desktop.editors.sheets.hours import count_column
from fjsp_desktop.editors.sheets.named import (
    Entry,
    NamedSheet,
    entries,
    field,
    name_field,
    number_or_none,
    optional_number,
)
from fjsp_desktop.editors.sheets.sheet import Kind, Path, row_under


class Tools(NamedSheet[Tool]):
    """The table of tools. A rename or a removal reaches the steps that need the tool."""

    add_text = N_("Add tool")

    def __init__(self, instance: Instance, everything: bool = False) -> None:
        count = field(
            "count",
            _("Count"),
            str,
            lambda text: 1 if (number := number_or_none(text)) is None else number,
            Kind.NUMBER,
            hint=_("How many copies there are. Each serves one step at a time."),
        )
        hint = _(
            "The time to mount the tool, such as a mould. It is saved if the tool is already in the machine."
        )
        columns = [name_field(_("Tool")), count, optional_number("change", _("Tool change"), hint, blank=0)]
        if everything or any(tool.downtime for tool in instance.tools):
            columns.append(count_column("downtime", _("Repairs")))
        super().__init__(instance, entries(instance.tools), columns)

    def find(self, path: Path) -> tuple[int, Path] | None:
        return row_under(path, "tools")

    def blank(self, rows: list[Entry[Tool]], position: int) -> Entry[Tool]:
        return Entry(Tool(self.unused_name("T", rows)))

    def build(self, rows: list[Entry[Tool]]) -> Instance:
        names = self.new_names(rows)
        self.warnings += steps_of_removed_tools(self.instance, names)
        shop = kinds.renamed(self.instance, kinds.Kind.TOOL, names)
        changed = replace(shop, tools=tuple(entry.item for entry in rows))
        self.warnings += changes_counted_twice(self.instance, changed)
        return changed
