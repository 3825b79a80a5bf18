"""The bills of materials: a row for each component of each part."""

from dataclasses import replace
from itertools import count
from typing import NamedTuple

from core.i18n import N_, _
from core.model.instance import Instance
from core.model.ticks import format_piece_time
from fjsp_desktop.common.moments import parse_piece_time
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Path, Refusal, Sheet, row_under


class Usage(NamedTuple):
    """So many pieces of one component go into one piece of a part."""

    part: str
    component: str = ""
    pieces: float = 1


class Bills(Sheet[Usage]):
    """The table of all parts' components."""

    add_text = N_("Add component")

    def __init__(self, instance: Instance, order: list[tuple[str, str]]) -> None:
        """`order` keeps the rows as they were last typed, so that none jumps away from under the cursor."""
        self._order = order
        places = {pair: at for at, pair in enumerate(order)}
        rows = [Usage(part.name, *used) for part in instance.parts for used in part.components.items()]
        rows.sort(key=lambda row: places.get((row.part, row.component), len(places)))
        names = [part.name for part in instance.parts]
        made = {part.name for part in instance.parts if part.operations}

        def source(row: Usage) -> str:
            if not row.component:
                return ""
            return _("Made here") if row.component in made else _("Bought")

        columns = [
            Column[Usage](
                ("product",),
                _("Product"),
                lambda row: row.part,
                lambda row, text: row._replace(part=text or row.part),
                choices=names,
            ),
            Column[Usage](
                ("component",),
                _("Component"),
                lambda row: row.component,
                lambda row, text: row._replace(component=text),
                choices=names,
            ),
            Column[Usage](
                ("usage",),
                _("Quantity per piece"),
                lambda row: format_piece_time(row.pieces),
                lambda row, text: row._replace(pieces=parse_piece_time(text) if text else 1),
                kind=Kind.NUMBER,
            ),
            Column[Usage](("source",), _("Source"), source, None),
        ]
        super().__init__(instance, rows, columns)

    def continues(self, row: int) -> bool:
        return row > 0 and self.rows[row - 1].part == self.rows[row].part

    def find(self, path: Path) -> tuple[int, Path] | None:
        at, rest = row_under(path, "parts") or (0, ())
        if rest[:1] != ("components",) or at >= len(self.instance.parts):
            return None
        pairs = [(row.part, row.component) for row in self.rows]
        pair = (self.instance.parts[at].name, str(rest[-1]))
        if pair not in pairs:
            return None
        row = pairs.index(pair)
        return row, ("component",) if self.rows[row].pieces > 0 else ("usage",)

    def rows_for(self, pairs: list[tuple[str, str]]) -> list[int]:
        """Returns the row of each pair of product and component, which is a new one if the table has none."""
        known = {(row.part, row.component): at for at, row in enumerate(self.rows)}
        new = count(len(self.rows))
        return [known[pair] if pair in known else next(new) for pair in pairs]

    def blank(self, rows: list[Usage], position: int) -> Usage:
        if position:
            return Usage(rows[position - 1].part)
        if not self.instance.parts:
            raise Refusal(_("First give the product a routing, in the table above."))
        return Usage(self.instance.parts[0].name)

    def copies(self, originals: list[Usage]) -> list[Usage]:
        return [row._replace(component="") for row in originals[-1:]]

    def build(self, rows: list[Usage]) -> Instance:
        bills: dict[str, dict[str, float]] = {part.name: {} for part in self.instance.parts}
        for row in rows:
            if row.part not in bills:
                raise Refusal(_('There is no part "{name}". Give it a routing first.').format(name=row.part))
            if row.component in bills[row.part]:
                text = _('"{part}" already has a row for "{component}".')
                raise Refusal(text.format(part=row.part, component=row.component))
            bills[row.part][row.component] = row.pieces
        self._order[:] = [(row.part, row.component) for row in rows]
        parts = tuple(replace(part, components=bills[part.name]) for part in self.instance.parts)
        return self.with_components(self.instance, replace(self.instance, parts=parts))
