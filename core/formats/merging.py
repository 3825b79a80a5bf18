"""Puts shops together as JSON, so that further files and tables can be added to one."""

from collections.abc import Mapping
from typing import Any

from core.formats.json.codec import set_aside
from core.formats.json.instance import read_instance, renaming_note, write_instance
from core.formats.json.text import Json
from core.formats.source import refuse
from core.i18n import _
from core.model.instance import Instance
from core.model.versions import NEWEST_VERSION, format_version, later_keys, owners

_NAMED_LISTS = ("machines", "parts", "jobs", "workers", "tools")


def joined(shop: Json, other: Json, name: str) -> Json:
    """Returns two shops as one. Records of the same name are replaced, and the others added."""
    if not shop.get("jobs") and not shop.get("parts"):
        shop = {
            key: value for key, value in shop.items() if key not in ("time_unit", "start") or key not in other
        }
    elif "format" in other and shop.get("time_unit") != other.get("time_unit"):
        refuse(name, _("its time unit differs from the shop's"))
    elif shop.get("start") and other.get("start", shop["start"]) != shop["start"]:
        refuse(name, _("its plan starts at another time than the shop's"))
    both = other | shop | {key: other[key] for key in ("transport",) if key in other}
    for key in _NAMED_LISTS:
        rows = {row["name"]: row for row in shop.get(key, ())}
        for row in other.get(key, ()):
            rows[row["name"]] = rows.get(row["name"], {}) | row if key == "machines" else row
        both[key] = list(rows.values())
    return both


class OlderKeys:
    """Unknown keys of an older file that a later version uses as rules.

    An import works in the newest version, so they are renamed first. They get their names back if the
    shop turns out to need no version that knows them.
    """

    def __init__(self) -> None:
        self._names: dict[str, tuple[str, int]] = {}
        """By its new name, each key and the version that knows it."""

    def write(self, instance: Instance) -> Json:
        """Returns the shop as JSON of the newest version, and notes the keys that this renames."""
        for owner in owners(instance):
            self._note(type(owner), owner.extra)
        return write_instance(instance, NEWEST_VERSION)

    def rename(self, model: type, keys: Json, version: int = 1) -> Json:
        """Returns the keys from a workbook of this version, with those that it does not know renamed."""
        newer = later_keys(model, version)
        self._note(model, keys, version)
        return {set_aside(key, keys) if key in newer else key: value for key, value in keys.items()}

    def read(self, shop: Json, notes: list[str]) -> Instance:
        """Reads the shop, and gives the renamed keys their names back where its version allows."""
        instance = read_instance(shop, notes)
        if not self._names:
            return instance
        version = format_version(instance)
        notes += [renaming_note(key, new) for new, (key, since) in self._names.items() if since <= version]
        old_names = {new: key for new, (key, since) in self._names.items() if since > version}
        return read_instance(_restored(write_instance(instance), old_names), []) if old_names else instance

    def _note(self, model: type, keys: Mapping[str, Any], version: int = 1) -> None:
        later = later_keys(model, version)
        self._names |= {set_aside(key, keys): (key, later[key]) for key in keys if key in later}


def _restored(value: Any, names: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {names.get(key, key): _restored(item, names) for key, item in value.items()}
    return [_restored(item, names) for item in value] if isinstance(value, list) else value
