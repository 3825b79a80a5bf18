"""Asks what a shop's unknown keys mean, and applies the answers."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from core.formats.json.codec import Reader, fits, keys_of, likely_meant
from core.formats.json.instance import shop_codec
from core.formats.source import refuse
from core.i18n import _
from core.model.frozen import FrozenDict
from core.model.problems import InputError, Problem
from core.model.project import Plan, Project
from core.model.unknown_keys import CUSTOM, UnknownKey, unknown_keys, with_records_changed
from core.model.validation import validate, validate_settings
from core.model.versions import NEWEST_VERSION, later_keys

Answers = Mapping[tuple[type, str], str]
"""By kind of record and unknown key: the key that was meant, or `CUSTOM` for one of the user's own."""


def open_keys(project: Project) -> list[UnknownKey]:
    """Returns the keys that must be answered before the shop is planned."""
    return unknown_keys(project.instance, project.settings)


def meanings(unknown: UnknownKey) -> list[str]:
    """Returns the keys that this one could stand for, by the kind of its value."""
    return [key for key, (_field, codec) in _keys(unknown.model).items() if fits(codec, unknown.value)]


def suggestion(unknown: UnknownKey) -> str | None:
    """Returns the key that was most likely meant."""
    return likely_meant(unknown.key, tuple(meanings(unknown)))


def question(unknown: UnknownKey) -> Problem:
    """Names the key, where it stands, and what it may mean."""
    if since := later_keys(unknown.model).get(unknown.key):
        cause = _('the key "{key}" is a rule only in a file that says "version": {version}')
    elif suggestion(unknown):
        cause = _('the key "{key}" is unknown; did you mean "{meant}"?')
    else:
        cause = _('the key "{key}" is unknown')
    return Problem(
        unknown.places, cause.format(key=unknown.key[:60], version=since, meant=suggestion(unknown))
    )


def answers_by_name(project: Project, keys: Mapping[str, str], others_are_own: bool) -> Answers:
    """Returns the answers that `keys` gives, each for every kind of record that has such a key."""
    answers = {}
    for unknown in open_keys(project):
        if unknown.key in keys or others_are_own:
            answers[unknown.model, unknown.key] = keys.get(unknown.key, CUSTOM)
    return answers


def answered(project: Project, answers: Answers) -> Project:
    """Reads each answered key as what it means, or moves it into `custom`. Raises InputError.

    A plan stays current if every key was the user's own. It was made without the others.
    """
    if not answers:
        return project
    instance = _applied(project.instance, answers)
    settings = _applied(project.settings, answers)
    was_valid = not validate(project.instance)
    if problems := validate_settings(settings) + (validate(instance) if was_valid else []):
        raise InputError(problems)
    own = {key: meaning for key, meaning in answers.items() if meaning == CUSTOM}

    def with_keys_moved(plan: Plan) -> Plan:
        handed_out = plan.handed_out and with_keys_moved(plan.handed_out)
        return replace(plan, instance=_applied(plan.instance, own), handed_out=handed_out)

    return replace(
        project,
        instance=instance,
        settings=settings,
        plan=project.plan and with_keys_moved(project.plan),
        kept_plans=tuple(map(with_keys_moved, project.kept_plans)),
    )


def _applied(owner: Any, answers: Answers) -> Any:
    def change(record: Any) -> Any:
        for key in list(record.extra):
            meaning = answers.get((type(record), key))
            if meaning == CUSTOM:
                record = _moved_into_custom(record, key)
            elif meaning is not None:
                record = _read_as(record, key, meaning)
        return record

    return with_records_changed(owner, change)


def _moved_into_custom(record: Any, key: str) -> Any:
    extra = dict(record.extra)
    old = extra.get(CUSTOM, {})
    custom = dict(old) if isinstance(old, dict) else {CUSTOM: old}
    name = key
    while name in custom:
        name += "_"
    custom[name] = extra.pop(key)
    return replace(record, extra=FrozenDict(extra | {CUSTOM: custom}))


def _read_as(record: Any, key: str, meaning: str) -> Any:
    known = _keys(type(record))
    place = _('The key "{key}"').format(key=key[:60])
    if meaning not in known:
        refuse(place, _('"{value}" is not one of {known}'), value=meaning, known=", ".join([*known, CUSTOM]))
    name, codec = known[meaning]
    extra = dict(record.extra)
    reader = Reader({}, [])
    value = codec.read(extra.pop(key), (), reader)
    if reader.problems:
        raise InputError(Problem(place, problem.cause) for problem in reader.problems)
    default = next(field.default for field in fields(record) if field.name == name)
    if getattr(record, name) not in (default, value):
        refuse(place, _('its record already has another value for "{key}"'), key=meaning)
    return replace(record, **{name: value}, extra=FrozenDict(extra))


def _keys(model: type) -> Mapping[str, Any]:
    shop_codec(NEWEST_VERSION)  # a record's keys are known once its codec has been made
    return keys_of(model)
