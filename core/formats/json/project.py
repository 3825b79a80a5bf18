"""What the window saves: the instance file, with plans, settings and the rate table."""

from dataclasses import replace
from typing import Any

from core.analysis.feasibility import check
from core.formats.json.codec import FLAG, NUMBER, TEXT, Codec, Reader, list_of, map_of, record
from core.formats.json.fleet_study import FLEET_STUDY
from core.formats.json.instance import read_instance, write_instance
from core.formats.json.last_export import LAST_EXPORT
from core.formats.json.schedule import INSTANCE_FORMAT, SCHEDULE, check_heading
from core.formats.json.stand_in import with_stand_in
from core.formats.json.text import Json
from core.i18n import _
from core.model.evolution import Chromosome, Evolution, Point
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.project import ImportProfile, Plan, Project, TableProfile
from core.model.settings import GeneticSettings, RateTable, Settings, Stage
from core.model.validation import validate, validate_rate_table, validate_settings
from core.model.versions import format_version

_NAMED_LISTS = ("machines", "parts", "jobs")
_RATES = dict.fromkeys(("crossover_rate", "mutation_rate"), NUMBER)
_COUNTS = dict.fromkeys(("population_size", "populations", "stages", "migration_interval"), NUMBER)
_SETTINGS = record(
    Settings,
    {
        "algorithm": TEXT,
        "objective": TEXT,
        **dict.fromkeys(("time_limit", "generations", "seed", "threads", "replan_steadiness"), NUMBER),
        "just_in_time": NUMBER,
        "genetic": record(GeneticSettings, {**_COUNTS, **_RATES, "scaled_fitness": FLAG}),
    },
    lenient=("replan_steadiness",),
    steadiness="replan_steadiness",
)
_STAGES = list_of(record(Stage, {"first_generation": NUMBER, **_RATES}))
_RATE_TABLE = record(RateTable, {"fingerprint": TEXT, "stages": _STAGES})
_NUMBERS = list_of(NUMBER)
_POINT = record(Point, {"generation": NUMBER, "seconds": NUMBER, "best": _NUMBERS, "mean": _NUMBERS})
_CHROMOSOME = record(
    Chromosome, {"machines": _NUMBERS, "jobs": _NUMBERS, "terminal": NUMBER, "value": NUMBER}
)
_EVOLUTION = record(
    Evolution,
    {
        "algorithm": TEXT,
        "objective": TEXT,
        "bound": NUMBER,
        "stages": _STAGES,
        "chromosome": _CHROMOSOME,
        "points": list_of(_POINT),
    },
)
# Here a plan's `instance` is only how its data differs from the file's.
_CHANGES = Codec(map_of(Codec(lambda value, *rest: value)).read)
_PLAN_KEYS = {
    "name": TEXT,
    "gave_way": FLAG,
    "automatic": FLAG,
    "data": _CHANGES,
    "schedule": SCHEDULE,
    "evolution": _EVOLUTION,
}
_LATER_PLAN_KEYS = ("gave_way", "automatic", "evolution", "handed_out")
_PLAN_FIELDS: dict[str, Any] = {"instance": "data", "pushed_later": "gave_way"}
# The plan that was handed out has no such plan of its own.
_HANDED_OUT = record(
    Plan, {**_PLAN_KEYS, "handed_out": Codec(lambda *_any: None)}, lenient=_LATER_PLAN_KEYS, **_PLAN_FIELDS
)
_PLAN = record(Plan, {**_PLAN_KEYS, "handed_out": _HANDED_OUT}, lenient=_LATER_PLAN_KEYS, **_PLAN_FIELDS)
_TABLE_PROFILE = record(
    TableProfile, {"name": TEXT, "headers": list_of(TEXT), "answers": map_of(TEXT), "columns": map_of(TEXT)}
)
PROFILE_KEY = "import_profile"
_PARTS = {
    "settings": _SETTINGS,
    "rate_table": _RATE_TABLE,
    "plan": _PLAN,
    "kept_plans": list_of(_PLAN),
    "agv_fleet_study": FLEET_STUDY,
    "last_export": LAST_EXPORT,
    "export_digests": map_of(map_of(TEXT)),
    PROFILE_KEY: record(ImportProfile, {"tables": list_of(_TABLE_PROFILE), "answers": map_of(TEXT)}),
}
_FIELDS = {"agv_fleet_study": "fleet_study"}
"""The project's fields whose keys are longer, so as not to meet a key of the user's own in an older file."""


def read_shop(document: Any, name: str, notes: list[str], drafts: bool = False) -> Instance:
    """Reads a valid shop, or raises InputError. With `drafts`, one saved half typed is read too."""
    check_heading(document, INSTANCE_FORMAT, name)
    instance = read_instance(document, notes)
    if not (drafts and document.get("draft") is True) and (problems := validate(instance)):
        raise InputError(problems)
    return instance


def read_project(document: Any, name: str, notes: list[str], drafts: bool) -> Project:
    """Reads a saved shop with its plans and settings. A plan that no longer fits is kept as out of date."""
    instance = read_shop(document, name, notes, drafts)
    reader = Reader(document, notes)
    given = {
        _FIELDS.get(key, key): codec.read(document[key], (key,), reader)
        for key, codec in _PARTS.items()
        if document.get(key) is not None
    }
    reader.finish()
    project = Project(instance, **given)
    problems = validate_settings(project.settings)
    if problems := problems + (validate_rate_table(project.rate_table) if project.rate_table else []):
        raise InputError(problems)

    def restored(stored: Any) -> Plan:
        faults: list[Problem] | tuple[Problem, ...]
        try:
            data = read_instance(_patched(document, stored.instance), []) if stored.instance else instance
            faults = validate(data) or check(data, stored.schedule)
        except InputError as error:
            faults = error.problems
        if not faults:
            return replace(
                stored, instance=data, handed_out=stored.handed_out and restored(stored.handed_out)
            )
        text = (
            _('The kept plan "{name}" no longer fits its data. It is kept as out of date. {problem}')
            if stored.name
            else _("The saved plan no longer fits its data. It is kept as out of date. {problem}")
        )
        notes.append(text.format(name=stored.name, problem=faults[0]))
        return with_stand_in(replace(stored, handed_out=None), instance)

    plan = project.plan and restored(project.plan)
    return replace(project, plan=plan, kept_plans=tuple(map(restored, project.kept_plans)))


def write_project(project: Project) -> Json:
    """Returns the project as JSON. Each plan keeps only how its data differs from the shop's."""
    version = max(map(format_version, project.shops()))
    shop = write_instance(project.instance, version)

    def stored(plan: Plan) -> Plan:
        if plan.as_saved and plan.instance != project.instance:
            return replace(plan.as_saved, name=plan.name, automatic=plan.automatic)
        changes: Any = {}
        if plan.instance != project.instance:
            changes = _changes(shop, write_instance(plan.instance, version))
        return replace(plan, instance=changes, handed_out=plan.handed_out and stored(plan.handed_out))

    parts = {
        "settings": project.settings != Settings() and project.settings,
        "rate_table": project.rate_table,
        "plan": project.plan and stored(project.plan),
        "kept_plans": tuple(map(stored, project.kept_plans)),
        "agv_fleet_study": project.fleet_study,
        PROFILE_KEY: project.import_profile,
        "last_export": project.last_export,
        "export_digests": project.export_digests,
    }
    draft = {"draft": True} if validate(project.instance) else {}
    return shop | draft | {key: _PARTS[key].write(value) for key, value in parts.items() if value}


def read_profile(document: Json) -> ImportProfile:
    """Reads the import profile of a saved shop, or of a profile's own file."""
    reader = Reader(document, [])
    profile: ImportProfile = _PARTS[PROFILE_KEY].read(document[PROFILE_KEY], (PROFILE_KEY,), reader)
    reader.finish()
    return profile


def write_profile(profile: ImportProfile) -> Any:
    """Returns the profile as JSON."""
    return _PARTS[PROFILE_KEY].write(profile)


def _changes(shop: Json, other: Json) -> Json:
    """The keys that differ, with null for one that is absent. A row that is the same is only named."""
    changes = {key: other.get(key) for key in shop | other if shop.get(key) != other.get(key)}
    for key in _NAMED_LISTS:
        if changes.get(key):
            rows = _by_name(shop, key)
            changes[key] = [row["name"] if rows.get(row["name"]) == row else row for row in other[key]]
    return changes


def _patched(shop: Json, changes: Json) -> Json:
    other = {key: value for key, value in (shop | changes).items() if changes.get(key, True) is not None}
    for key in _NAMED_LISTS:
        if isinstance(changes.get(key), list):
            rows = _by_name(shop, key)
            other[key] = [rows.get(row, row) if isinstance(row, str) else row for row in changes[key]]
    return other


def _by_name(shop: Json, key: str) -> Json:
    return {row["name"]: row for row in shop.get(key) or ()}
