"""The instance file."""

from typing import Any

from core.formats.json.codec import (
    DATE,
    FLAG,
    MOMENT,
    NUMBER,
    TEXT,
    TIME,
    Codec,
    Reader,
    list_of,
    map_of,
    nullable,
    record,
)
from core.formats.json.schedule import INSTANCE_FORMAT, TRIP, VERSION
from core.formats.json.text import Json
from core.formats.source import refuse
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
    Transport,
    VehicleStart,
)
from core.model.validation_limits import size_faults

PROJECT_KEYS = ("draft", "settings", "rate_table", "plan", "kept_plans")

# Other readers of the format count on two digits for the hour.
_TIME_OF_DAY = Codec(TEXT.read, lambda text: text.zfill(5) if text[1:2] == ":" else text)
_SHIFT = record(
    Shift, {"days": list_of(TEXT), "from": _TIME_OF_DAY, "to": _TIME_OF_DAY}, begin="from", end="to"
)
_MACHINE = record(
    Machine,
    {
        "name": TEXT,
        "shifts": list_of(_SHIFT),
        "downtime": list_of(list_of(MOMENT, pair=True)),
        "setups": map_of(map_of(TIME)),
        "set_up_for": TEXT,
    },
)
_OPERATION = record(
    Operation,
    {
        "name": TEXT,
        "times": map_of(TIME),
        "fixed": TIME,
        "pin": record(Pin, {"machine": TEXT, "start": MOMENT}),
        "actual": record(Actual, {"machine": TEXT, "start": MOMENT, "end": MOMENT}),
    },
)
_JOB = record(
    Job,
    {
        "name": TEXT,
        "part": TEXT,
        "quantity": NUMBER,
        "release": MOMENT,
        "due": MOMENT,
        "weight": TIME,
        "family": TEXT,
        "location": TEXT,
        "cancelled": FLAG,
        "operations": list_of(_OPERATION),
    },
)
_TRANSPORT = record(
    Transport,
    {
        "places": list_of(TEXT),
        "times": list_of(list_of(nullable(TIME))),
        "station": TEXT,
        "return_to_station": FLAG,
        "vehicles": NUMBER,
        "vehicle_starts": list_of(
            record(VehicleStart, {"vehicle": NUMBER, "place": TEXT, "free_from": TIME})
        ),
        "positions": map_of(list_of(NUMBER, pair=True)),
        "speed": NUMBER,
    },
)
_INSTANCE = record(
    Instance,
    {
        "name": TEXT,
        "time_unit": TEXT,
        "start": DATE,
        "now": MOMENT,
        "frozen_until": MOMENT,
        "machines": list_of(_MACHINE),
        "parts": list_of(record(Part, {"name": TEXT, "family": TEXT, "operations": list_of(_OPERATION)})),
        "jobs": list_of(_JOB),
        "transport": _TRANSPORT,
        "fixed_trips": list_of(TRIP),
    },
    besides=("format", "version", *PROJECT_KEYS),
)


def read_instance(document: Json, notes: list[str]) -> Instance:
    """Every value has the right type, but the shop is not validated."""
    jobs = _items(document, "jobs")
    operations = max(len(jobs), sum(len(_items(job, "operations")) for job in jobs))
    for fault in size_faults(operations, len(_items(document, "machines"))):
        refuse(_("Shop"), fault)
    reader = Reader(document, notes)
    instance = _INSTANCE.read(document, (), reader)
    reader.finish()
    return instance


def write_instance(instance: Instance) -> Json:
    return {"format": INSTANCE_FORMAT, "version": VERSION, **_INSTANCE.write(instance)}


def _items(owner: Any, key: str) -> list[Any]:
    items = owner.get(key) if isinstance(owner, dict) else None
    return items if isinstance(items, list) else []
