"""The tools: one a row, with how many there are."""

from dataclasses import replace

from core.i18n import N_, _
from core.model import kinds
from core.model.instance import Instance, Tool
from fjsp_desktop.editors.changes.side_effects import freed_steps
from fjsp_desktop.editors.sheets.named import Entry, NamedSheet, entries, field, name_field, number_or_none
from fjsp_desktop.editors.sheets.sheet import Kind, Path, row_under


class Tools(NamedSheet[Tool]):
    add_text = N_("Add tool")

    def __init__(self, instance: Instance, everything: bool = False) -> None:
        count = field(
            "count",
            _("Count"),
            str,
            lambda text: 1 if (number := number_or_none(text)) is None else number,
            Kind.NUMBER,
            hint=_("So many steps can hold one at the same time."),
        )
        super().__init__(instance, entries(instance.tools), [name_field(_("Tool")), count])

    def find(self, path: Path) -> tuple[int, Path] | None:
        return row_under(path, "tools")

    def blank(self, rows: list[Entry[Tool]], position: int) -> Entry[Tool]:
        return Entry(Tool(self.unused_name("T", rows)))

    def build(self, rows: list[Entry[Tool]]) -> Instance:
        names = self.new_names(rows)
        self.warnings += freed_steps(self.instance, names)
        shop = kinds.renamed(self.instance, kinds.Kind.TOOL, names)
        return replace(shop, tools=tuple(entry.item for entry in rows))
