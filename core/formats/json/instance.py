"""The instance file."""

from functools import cache
from typing import Any

from core.formats.json.codec import (
    DATE,
    FLAG,
    MOMENT,
    NUMBER,
    PIECE_TIME,
    SETUPS,
    TEXT,
    TIME,
    TRAVEL_ROW,
    Codec,
    Reader,
    list_of,
    map_of,
    record,
    set_aside,
)
from core.formats.json.floor import FLOOR, POINTS
from core.formats.json.schedule import INSTANCE_FORMAT, TRIP
from core.formats.json.text import Json
from core.formats.source import check_size
from core.i18n import _
from core.model.instance import (
    Actual,
    Instance,
    Job,
    Machine,
    Operation,
    Part,
    Pin,
    Shift,
    Tool,
    Transport,
    VehicleStart,
    Worker,
)
from core.model.versions import (
    FRACTIONS_SINCE,
    NEWEST_VERSION,
    format_version,
    has_fractions,
    later_keys,
    owners,
)

PROJECT_KEYS = (
    "draft",
    "settings",
    "rate_table",
    "agv_fleet_study",
    "plan",
    "kept_plans",
    "import_profile",
    "last_export",
    "export_digests",
)

# Other readers of the format count on two digits for the hour.
_TIME_OF_DAY = Codec(TEXT.read, lambda text: text.zfill(5) if text[1:2] == ":" else text)
_SHIFT = record(
    Shift, {"days": list_of(TEXT), "from": _TIME_OF_DAY, "to": _TIME_OF_DAY}, begin="from", end="to"
)
_SPANS = list_of(list_of(MOMENT, pair=True))
_HOURS = {"shifts": list_of(_SHIFT), "downtime": _SPANS, "overtime": _SPANS}
_NAMES = list_of(TEXT)


def operation_codec(version: int) -> Codec:
    """Returns the codec of an operation in a file of this version."""
    mark = {"machine": TEXT, "worker": TEXT, "start": MOMENT, "tool_kept": FLAG}
    sources = {"assumed_from_plan": FLAG, "start_reported": FLAG}
    actual = {**mark, "end": MOMENT, "counted_at": MOMENT, **sources}
    keys = {
        "step_number": TEXT,
        "name": TEXT,
        "times": map_of(PIECE_TIME),
        "per": NUMBER,
        "whole_cycles": FLAG,
        "quantity": TIME,
        "family": TEXT,
        "release": MOMENT,
        "on_hold": FLAG,
        "fixed": TIME,
        "fixed_by_machine": map_of(TIME),
        "by_worker": map_of(map_of(PIECE_TIME)),
        "wait": TIME,
        "size": TIME,
        "unattended": FLAG,
        "send_ahead": TIME,
        "tool": TEXT,
        "after": _NAMES,
        "pieces_done": TIME,
        "new_setup": FLAG,
        "pin": record(Pin, mark, version=version),
        "actual": record(
            Actual, actual, version=version, lenient=tuple(sources), assumed="assumed_from_plan"
        ),
    }
    return record(Operation, keys, version=version, lenient=("step_number",), number="step_number")


def job_codec(version: int) -> Codec:
    """Returns the codec of a job in a file of this version."""
    remarks = {
        "lot_of": TEXT,
        "order_customer": TEXT,
        "order_details": map_of(TEXT),
        "no_longer_listed": FLAG,
    }
    keys = {
        "name": TEXT,
        "part": TEXT,
        "quantity": TIME,
        "release": MOMENT,
        "due": MOMENT,
        "weight": TIME,
        "family": TEXT,
        "after": _NAMES,
        "made_for": TEXT,
        "components_by_hand": _NAMES,
        "held_with_order": FLAG,
        "per_trip": TIME,
        "location": TEXT,
        "cancelled": FLAG,
        **remarks,
        "operations": list_of(operation_codec(version)),
    }
    return record(
        Job,
        keys,
        version=version,
        lenient=tuple(remarks),
        customer="order_customer",
        details="order_details",
        unlisted="no_longer_listed",
    )


def part_codec(version: int) -> Codec:
    """Returns the codec of a part in a file of this version."""
    keys = {
        "name": TEXT,
        "family": TEXT,
        "components": map_of(NUMBER),
        "operations": list_of(operation_codec(version)),
    }
    return record(Part, keys, version=version)


def _machine(version: int) -> Codec:
    keys = {
        "name": TEXT,
        "centre": TEXT,
        "unlimited": FLAG,
        "tending": TEXT,
        "capacity": TIME,
        "unattended": FLAG,
        **_HOURS,
        "setups": SETUPS,
        "set_up_for": TEXT,
        "mounted": TEXT,
    }
    return record(Machine, keys, version=version)


def _transport(version: int) -> Codec:
    keys = {
        "places": _NAMES,
        "times": list_of(TRAVEL_ROW),
        "station": TEXT,
        "return_to_station": FLAG,
        "vehicles": NUMBER,
        "handling": TIME,
        "vehicle_starts": list_of(
            record(VehicleStart, {"vehicle": NUMBER, "place": TEXT, "free_from": TIME})
        ),
        "positions": POINTS,
        "speed": NUMBER,
        "agv_floor_plan": FLOOR,
    }
    return record(Transport, keys, version=version, lenient=("agv_floor_plan",), floor="agv_floor_plan")


@cache
def shop_codec(version: int) -> Codec:
    """Reads and writes the shop's own keys in a file of this version."""
    keys = {
        "name": TEXT,
        "time_unit": TEXT,
        "variation": NUMBER,
        "start": DATE,
        "now": MOMENT,
        "frozen_until": MOMENT,
        "machines": list_of(_machine(version)),
        "workers": list_of(record(Worker, {"name": TEXT, "machines": _NAMES, **_HOURS})),
        "tools": list_of(
            record(Tool, {"name": TEXT, "count": NUMBER, "change": TIME, "downtime": _SPANS}, version=version)
        ),
        "parts": list_of(part_codec(version)),
        "jobs": list_of(job_codec(version)),
        "transport": _transport(version),
        "fixed_trips": list_of(TRIP),
    }
    return record(Instance, keys, besides=("format", "version", *PROJECT_KEYS), version=version)


def read_instance(document: Json, notes: list[str]) -> Instance:
    """Reads a shop with every value of the right type, but does not validate it.

    With no version, the document is taken to have the newest.
    """
    jobs = _items(document, "jobs")
    operations = max(len(jobs), sum(len(_items(job, "operations")) for job in jobs))
    check_size(_("Shop"), operations, len(_items(document, "machines")))
    reader = Reader(document, notes)
    version = next(
        (old for old in range(1, NEWEST_VERSION) if old == document.get("version")), NEWEST_VERSION
    )
    instance = shop_codec(version).read(document, (), reader)
    if instance and version < FRACTIONS_SINCE and not document.get("draft"):
        _refuse_fractions(instance, reader)
    reader.finish()
    return instance


def _refuse_fractions(instance: Instance, reader: Reader) -> None:
    cause = _('the quantity and the pieces done must be whole numbers, unless the file says "version": 3')
    for at, job in enumerate(instance.jobs):
        if has_fractions(job):
            reader.fail(("jobs", at, "quantity"), cause)


def write_instance(instance: Instance, version: int | None = None) -> Json:
    """Returns the shop in the oldest version that holds it. Ask for `NEWEST_VERSION` to add keys to it."""
    version = version or format_version(instance)
    return {"format": INSTANCE_FORMAT, "version": version, **shop_codec(version).write(instance)}


def renamed_keys(*shops: Instance) -> list[str]:
    """Warnings for a file that holds these shops, if it is the one to turn unknown keys into known ones."""
    clashes = {
        (key, set_aside(key, owner.extra), since)
        for shop in shops
        for owner in owners(shop)
        for key in owner.extra
        if (since := later_keys(owner.__class__).get(key))
    }
    version = max(map(format_version, shops)) if clashes else 1
    return [renaming_note(key, new) for key, new, since in sorted(clashes) if since <= version]


def renaming_note(key: str, new: str) -> str:
    """Tells the user that an unknown key has got another name."""
    text = _(
        'The unknown key "{key}" is saved as "{new}", as it is a rule in the version that the file now has.'
    )
    return text.format(key=key, new=new)


def _items(owner: Any, key: str) -> list[Any]:
    items = owner.get(key) if isinstance(owner, dict) else None
    return items if isinstance(items, list) else []
