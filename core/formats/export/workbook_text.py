"""Names as the shop workbook spells them, and its sheet for the keys that have no column."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from core.formats.json.text import Json
from core.formats.sheets.cells import fold, tidy
from core.formats.sheets.writing import Value
from core.formats.tables.fields import keys_of
from core.model.instance import Job, Machine, Operation, Tool
from core.model.versions import later_keys

Spelling = Callable[[str | None], str | None]
_CELL_LENGTH = 30_000
_MOST_DETAILS = 50
_HOURS = {"name", "shifts", "downtime"}
_TABLED = {
    "shop": {"format", "version", "name", "time_unit", "start", "machines", "jobs", "parts", "transport"},
    "transport": {"places", "times", "station", "return_to_station", "vehicles"},
    "machine": {*_HOURS, "setups"},
    "job": {"name", "part", "quantity", "release", "due", "weight", "family", "operations"},
    "part": {"name", "family", "operations"},
    "step": {"name", "times", "fixed"},
    "worker": {*_HOURS, "overtime", "machines"},
    "tool": {"name", "count"},
}
_REMARKS = {"job": {"order_customer", "order_details"}, "step": {"step_number"}}
# In a shop of version 1, a key of one of these names is an unknown key.
_TABLED_IN_2 = {
    "shop": {"workers", "tools"},
    "transport": {"handling"},
    "machine": {"centre", "unlimited", "tending", "overtime"},
    "job": {"after"},
    "step": {"fixed_by_machine", "per", "wait", "after", "by_worker", "tool", "pieces_done"},
}
_TABLED_IN_3 = {"job": {"made_for"}, "part": {"components"}, "tool": {"downtime"}, "shop": {"variation"}}
_MODELS = {"machine": Machine, "job": Job, "step": Operation, "tool": Tool}


def speller(names: Iterable[str | None]) -> Spelling:
    """Returns a function that quotes a name which reading would tidy, or take for another of these."""
    alike = Counter(fold(name) for name in set(names) if name)

    @cache
    def spell(name: str | None) -> str | None:
        if not name:
            return None
        plain = name.isprintable() and tidy(name) == name and not re.search('^"|_x[0-9A-Fa-f]{4}_', name)
        return name if plain and alike[fold(name)] < 2 else _json(name)

    return spell


def _json(value: object) -> str:
    """In signs that no spreadsheet and no tidying changes."""
    text = json.dumps(value, separators=(",", ":"))
    return re.sub("[ '=<\x7f]|_(?=x)", lambda found: f"\\u{ord(found[0]):04x}", text)


def job_list(names: Iterable[str], spell: Spelling, folded_jobs: set[str]) -> str | None:
    """Returns several jobs as one cell, or None if they would not read back from one."""
    names = list(names)
    if len(names) == 1:
        return spell(names[0])
    plain = all(spell(name) == name and re.fullmatch(r"[\w./\- ]+", name) for name in names)
    text = "; ".join(names)
    fits = (
        plain and len(set(names)) == len(names) and fold(text) not in folded_jobs and len(text) < _CELL_LENGTH
    )
    return text if fits and names else None


def detail_titles(shop: Json) -> list[str]:
    """Returns the titles of the orders' further texts that can head a column."""
    titles = dict.fromkeys(title for job in shop["jobs"] for title in _details(job))
    plain = [
        title for title in titles if re.fullmatch(r"[\w.\- ]{1,50}", title) and speller(())(title) == title
    ]
    return plain[:_MOST_DETAILS]


def _details(job: Json) -> dict[str, str]:
    details = job.get("order_details")
    return details if isinstance(details, dict) else {}


@cache
def _tabled(kind: str, version: int, of_part: bool) -> set[str]:
    """The keys that have a column. One that only a later version knows is an unknown key."""
    tabled = _TABLED[kind] | _REMARKS.get(kind, set())
    if version > 1:
        tabled |= _TABLED_IN_2.get(kind, set())
    if version > 2:
        tabled |= _TABLED_IN_3.get(kind, set())
    if kind not in _MODELS:
        return tabled
    keys = keys_of("operation" if kind == "step" else kind).values()
    plain = {key.name for key in keys if not (of_part and key.of_order)}
    return (tabled | plain) - later_keys(_MODELS[kind], version).keys()


def further_keys(shop: Json, in_cells: Callable[[str, str, Any], bool]) -> Iterator[list[Value]]:
    """Rows for pins, progress and unknown keys, and for values that `in_cells` says no cell holds."""
    families = {part["name"]: part.get("family") for part in shop.get("parts", ())}
    text = speller(())
    newer = shop["version"] > 1
    records = [("shop", shop), ("transport", shop.get("transport", {}))]
    kinds = ("machine", "part", "job", *(("worker", "tool") if newer else ()))
    records += [(kind, row) for kind in kinds for row in shop.get(f"{kind}s", ())]

    def rest(kind: str, record: Json, of_part: bool = False) -> Json:
        tabled = _tabled(kind, shop["version"], of_part)
        return {
            key: value for key, value in record.items() if key not in tabled or not in_cells(kind, key, value)
        }

    for kind, record in records:
        keys = rest(kind, record)
        if kind == "job" and "family" not in record and families.get(record.get("part")):
            keys["family"] = None
        steps = record["operations"] if kind in ("job", "part") else ()
        for step, further in enumerate([keys, *(rest("step", step, kind == "part") for step in steps)]):
            if further:
                written = _json(further)
                pieces = [written[at : at + _CELL_LENGTH] for at in range(0, len(written), _CELL_LENGTH)]
                # A later piece must not look like a quoted name.
                pieces[1:] = [f"+{piece}" for piece in pieces[1:]]
                yield [
                    kind,
                    None if kind in ("shop", "transport") else text(record["name"]),
                    step or None,
                    *pieces,
                ]
