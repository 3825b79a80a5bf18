"""The schedule file."""

from dataclasses import replace
from typing import Any

from core.formats.json.codec import FLAG, NUMBER, TEXT, Codec, Reader, list_of, nullable, record
from core.formats.json.text import Json
from core.formats.source import refuse
from core.i18n import N_, _
from core.model.instance import UNLIMITED
from core.model.limits import MAX_HORIZON, MAX_VEHICLES
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import plain
from core.model.validation.findings import Path
from core.model.versions import NEWEST_VERSION

VERSION = 1
"""Of a schedule file, and of a shop that uses no newer key."""
INSTANCE_FORMAT = "fjsp-instance"
SCHEDULE_FORMAT = "fjsp-schedule"


def check_heading(document: Any, expected: str, name: str) -> None:
    """Refuses a document that is not of the expected format, or is of too new a version."""
    found = document.get("format") if isinstance(document, dict) else None
    if found == SCHEDULE_FORMAT != expected:
        refuse(name, _("this is a schedule, not a shop"))
    if found == INSTANCE_FORMAT != expected:
        refuse(name, _("this is a shop, not a schedule"))
    if found != expected:
        refuse(name, _('the file must say "format": "{format}"'), format=expected)
    version = plain(document.get("version"))
    if type(version) is not int or version < 1:
        refuse(name, _('the file must say "version": {version}'), version=VERSION)
    if version > (NEWEST_VERSION if expected == INSTANCE_FORMAT else VERSION):
        cause = _("the file has version {version}, newer than this program reads; update the program")
        refuse(name, cause, version=version)


def _read_count(value: Any, path: Path, reader: Reader) -> Any:
    if type(plain(value)) is int and 1 <= value <= MAX_VEHICLES:
        return int(value)
    return reader.expect(path, N_("a whole number from 1"), value)


def _read_instant(value: Any, path: Path, reader: Reader) -> Any:
    if type(value) in (int, float) and abs(value) <= 10 * MAX_HORIZON:
        return value
    return reader.expect(path, N_("a finite time"), value)


_COUNT = Codec(_read_count)
_INSTANT = Codec(_read_instant, NUMBER.write)
_BAR = record(
    ScheduledOperation,
    {
        "job": TEXT,
        "step": _COUNT,
        "machine": TEXT,
        "worker": TEXT,
        "start": _INSTANT,
        "end": _INSTANT,
        "held": FLAG,
        "tool_kept": FLAG,
    },
    lenient=("worker", "tool_kept"),
)
_TRIP = record(
    Trip,
    {
        "job": nullable(TEXT),
        "step": nullable(_COUNT),
        "vehicle": _COUNT,
        "from": TEXT,
        "to": TEXT,
        "start": _INSTANT,
        "end": _INSTANT,
    },
    origin="from",
    destination="to",
)


def _read_trip(value: Any, path: Path, reader: Reader) -> Any:
    if type(value) is dict and value.get("job") is None:
        value = value | {"step": None}
    elif type(value) is dict and value.get("step") is None:
        return reader.fail(path, _('"{key}" is missing').format(key="step"))
    return _TRIP.read(value, path, reader)


TRIP = Codec(_read_trip, _TRIP.write)
_SCHEDULE = record(
    Schedule,
    {
        "makespan": _INSTANT,
        "vehicles": Codec(_read_count, lambda fleet: None if fleet == UNLIMITED else fleet),
        "operations": list_of(_BAR),
        "trips": list_of(TRIP),
    },
    besides=("format", "version"),
)


def _read_schedule(value: Any, path: Path, reader: Reader) -> Any:
    schedule = _SCHEDULE.read(value, path, reader)
    unlimited = schedule and value.get("vehicles", 0) is None
    return replace(schedule, vehicles=UNLIMITED) if unlimited else schedule


SCHEDULE = Codec(_read_schedule, _SCHEDULE.write)


def read_schedule(document: Any, name: str, notes: list[str]) -> Schedule:
    """Reads a schedule file's document, or raises InputError."""
    check_heading(document, SCHEDULE_FORMAT, name)
    reader = Reader(document, notes, hints=True)
    schedule = SCHEDULE.read(document, (), reader)
    reader.finish()
    return schedule


def write_schedule(schedule: Schedule) -> Json:
    """Returns the schedule as the document of a schedule file."""
    written = SCHEDULE.write(schedule)
    return {"format": SCHEDULE_FORMAT, "version": VERSION, **written, "trips": written.get("trips", [])}
