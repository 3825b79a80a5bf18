"""Writes a shop as a tidy workbook, which reads back without loss, or as one CSV table."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, time

from core.formats.json.instance import write_instance
from core.formats.json.text import Json
from core.formats.sheets.cells import fold, tidy
from core.formats.sheets.writing import Page, Value, csv_bytes, workbook_bytes
from core.formats.tables.readers.parts import routing_of
from core.formats.tables.readers.shop_settings import WORKBOOK_VERSION
from core.formats.tables.vocabulary import COLUMNS, SETTINGS, SHEETS, WORKBOOK_MARK, word_for
from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Instance, Job, Moment, Part
from core.model.ticks import to_units

_CELL_LENGTH = 30_000
_TABLED = {
    "shop": {"format", "version", "name", "time_unit", "start", "machines", "jobs", "parts", "transport"},
    "transport": {"places", "times", "station", "return_to_station", "vehicles"},
    "machine": {"name", "shifts", "downtime", "setups"},
    "job": {"name", "part", "quantity", "release", "due", "weight", "family", "operations"},
    "part": {"name", "family", "operations"},
    "step": {"name", "times", "fixed"},
}
_STEP = ("step", "operation", "machine", "time", "fixed")
_ORDER = ("quantity", "release", "due", "weight", "family")
Spelling = Callable[[str | None], str | None]


def shop_workbook(instance: Instance) -> bytes:
    return workbook_bytes(page for page in shop_pages(instance) if page.rows)


def shop_csv(instance: Instance) -> bytes:
    """Dates become times since the plan's start, which the table cannot hold."""
    clock, header = Clock(instance), _header("job", *_STEP, *_ORDER)
    for at in (4, 5, 7, 8):
        header[at] += f" ({instance.time_unit})"
    rows: list[list[Value]] = [list(header)]
    for job in instance.jobs:
        release, due = (None if at is None else to_units(clock.ticks(at)) for at in (job.release, job.due))
        order: list[Value] = [job.quantity, release, due, job.weight, job.family]
        rows += [[job.name, *row, *order] for row in _steps(job, _as_is, _as_is)]
    return csv_bytes(rows)


def shop_pages(instance: Instance) -> list[Page]:
    machines, jobs, transport = instance.machines, instance.jobs, instance.transport
    places = transport.places if transport else ()
    families = [owner.family for owners in (jobs, instance.parts) for owner in owners]
    families += [name for m in machines for before, row in m.setups.items() for name in (before, *row)]
    place, family, text = _speller([*(m.name for m in machines), *places]), _speller(families), _speller(())
    job, part = _speller(j.name for j in jobs), _speller(p.name for p in instance.parts)
    shop = write_instance(instance)
    routings = {row["name"]: routing_of(row) for row in shop.get("parts", ())}
    own = [j for j, row in zip(jobs, shop["jobs"], strict=True) if routing_of(row) != routings.get(j.part)]
    settings: dict[str, Value] = {
        "name": text(instance.name),
        "time_unit": instance.time_unit,
        "start": instance.start,
    }
    if transport:
        settings["station"], settings["vehicles"] = (
            place(transport.station),
            transport.vehicles or "unlimited",
        )
        settings["return_to_station"] = "yes" if transport.return_to_station else "no"

    def page(kind: str, header: list[str], rows: Iterable[list[Value]]) -> Page:
        return Page(word_for(SHEETS[kind]), header, list(rows))

    return [
        page(
            "shop",
            [WORKBOOK_MARK, str(WORKBOOK_VERSION)],
            ([word_for(SETTINGS[k]), v] for k, v in settings.items()),
        ),
        page("machines", _header("machine"), ([place(m.name)] for m in machines)),
        page(
            "orders",
            _header("job", "part", *_ORDER),
            (
                [
                    job(j.name),
                    part(j.part),
                    j.quantity,
                    j.release or None,
                    _exact(j.due),
                    j.weight,
                    family(j.family),
                ]
                for j in jobs
            ),
        ),
        page(
            "routings",
            _header("job", *_STEP),
            ([job(j.name), *row] for j in own for row in _steps(j, text, place)),
        ),
        page(
            "parts",
            _header("part", *_STEP, "family"),
            (
                [part(p.name), *row, family(p.family)]
                for p in instance.parts
                for row in _steps(p, text, place)
            ),
        ),
        page(
            "travel",
            [_("From \\ To"), *(place(name) or "" for name in places)],
            (
                [place(name), *row]
                for name, row in zip(places, transport.times if transport else (), strict=True)
            ),
        ),
        page(
            "shifts",
            _header("machine", "days", "from", "to"),
            ([place(m.name), ", ".join(s.days), s.begin, s.end] for m in machines for s in m.shifts),
        ),
        page(
            "downtime",
            _header("machine", "from", "to"),
            ([place(m.name), begin, _exact(end)] for m in machines for begin, end in m.downtime),
        ),
        page(
            "setups",
            _header("machine", "from", "to", "time"),
            (
                [place(m.name), family(a), family(b), t]
                for m in machines
                for a, row in m.setups.items()
                for b, t in row.items()
            ),
        ),
        page("more", [_("Record"), _("Name"), _("Step"), _("Further keys")], _more(shop, text)),
    ]


def _header(*roles: str) -> list[str]:
    return [word_for(COLUMNS[role]) for role in roles]


def _steps(owner: Job | Part, text: Spelling, place: Spelling) -> Iterator[list[Value]]:
    for step, operation in enumerate(owner.operations, 1):
        for machine, length in operation.times.items():
            yield [step, text(operation.name), place(machine), length, operation.fixed or None]


def _exact(moment: Moment | None) -> Value:
    """A date cell at midnight cannot be told from a bare date, which would be read as the end of that day."""
    if isinstance(moment, datetime) and moment.time() == time():
        return moment.isoformat(" ", "minutes")
    return moment


def _as_is(name: str | None) -> str | None:
    return name


def _speller(names: Iterable[str | None]) -> Spelling:
    """Quotes a name that reading would tidy, or take for another of its kind."""
    alike = Counter(fold(name) for name in set(names) if name)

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


def _more(shop: Json, text: Spelling) -> Iterator[list[Value]]:
    """What has no column of its own: pins, progress, unknown keys."""
    families = {part["name"]: part.get("family") for part in shop.get("parts", ())}
    records = [("shop", shop), ("transport", shop.get("transport", {}))]
    records += [(kind, row) for kind in ("machine", "part", "job") for row in shop.get(f"{kind}s", ())]
    for kind, record in records:
        keys = {
            key: value
            for key, value in record.items()
            if key not in _TABLED[kind] or _has_no_cells(kind, key, value)
        }
        if kind == "job" and "family" not in record and families.get(record.get("part")):
            keys["family"] = None
        steps = record["operations"] if kind in ("job", "part") else ()
        rest = [{key: value for key, value in step.items() if key not in _TABLED["step"]} for step in steps]
        for step, further in enumerate([keys, *rest]):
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


def _has_no_cells(kind: str, key: str, value: Json) -> bool:
    if kind == "machine" and key == "shifts":
        return any(len(shift) > 3 for shift in value)
    return value == "" or (kind == "machine" and key == "setups" and not all(value.values()))
