"""A fleet study as it is saved with its shop."""

from typing import Any

from core.formats.json.codec import FLAG, NUMBER, TEXT, Codec, Reader, list_of, nullable, record
from core.formats.json.schedule import SCHEDULE
from core.i18n import _
from core.model.fleet_run import Activity
from core.model.fleet_study import FleetPoint, FleetStudy, RunFigures
from core.model.instance import SECONDS_PER_UNIT
from core.model.limits import MAX_VEHICLES
from core.model.objective import OBJECTIVES
from core.model.validation.findings import Path

_COUNTS = ("loaded_trips", "empty_trips", "loaded_metres", "empty_metres", "peak_trips")
_LEVELS = ("mean_wait", "longest_wait", "lowest_charge", "final_charge")
_FIGURES = record(RunFigures, {"shares": list_of(NUMBER), **dict.fromkeys((*_COUNTS, *_LEVELS), NUMBER)})
_POINT = record(
    FleetPoint,
    {
        "vehicles": nullable(NUMBER),
        "planned": NUMBER,
        "samples": list_of(NUMBER),
        "figures": _FIGURES,
        "schedule": SCHEDULE,
    },
)
_STUDY = record(
    FleetStudy,
    {
        **dict.fromkeys(("digest", "objective", "time_unit"), TEXT),
        **dict.fromkeys(("threshold", "availability", "seconds", "runs"), NUMBER),
        "on_aisles": FLAG,
        "points": list_of(_POINT),
    },
)
_LARGEST = 1e18


def _read(value: Any, path: Path, reader: Reader) -> FleetStudy | None:
    """A damaged study can be run again, so it does not keep the shop from opening."""
    own = Reader({}, [])
    study: FleetStudy | None = _STUDY.read(value, path, own)
    if study and not own.problems and _is_sound(study):
        return study
    reader.note(path, _("the saved fleet study is damaged, so it is left out; run it again"))
    return None


def _is_sound(study: FleetStudy) -> bool:
    if not study.points or study.objective not in OBJECTIVES or study.time_unit not in SECONDS_PER_UNIT:
        return False
    numbers = [study.threshold, study.runs, study.seconds or 0]
    for point in study.points:
        figures = point.figures
        if len(figures.shares) != len(Activity) or not 0 < len(point.samples) == len(study.points[0].samples):
            return False
        numbers += [point.planned, *point.samples, *figures.shares]
        numbers += [getattr(figures, name) for name in (*_COUNTS, *_LEVELS)]
    return (
        0.01 <= study.availability <= 1
        and study.points[-1].vehicles is None
        and all(type(point.vehicles) is int and 1 <= point.vehicles <= MAX_VEHICLES for point in study.sized)
        and all(0 <= number < _LARGEST for number in numbers)
    )


FLEET_STUDY = Codec(_read, _STUDY.write)
