"""Puts shops together as JSON, so that further files and tables can be added to one."""

from collections.abc import Mapping
from typing import Any

from core.formats.json.codec import set_aside
from core.formats.json.instance import NEWEST_VERSION, read_instance, write_instance
from core.formats.json.text import Json
from core.formats.source import refuse
from core.i18n import _
from core.model.instance import Instance
from core.model.versions import VERSION_2_FIELDS, format_version, owners

_NAMED_LISTS = ("machines", "parts", "jobs", "workers", "tools")


def joined(shop: Json, other: Json, name: str) -> Json:
    """Records of the same name are replaced, and the others added."""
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
    """Unknown keys of version 1 that version 2 uses as rules.

    An import works in the newest version, so they are renamed first. They get their names back if the
    shop turns out to need no more than version 1.
    """

    def __init__(self) -> None:
        self._names: dict[str, str] = {}

    def write(self, instance: Instance) -> Json:
        for owner in owners(instance):
            self._note(type(owner), owner.extra)
        return write_instance(instance, NEWEST_VERSION)

    def rename(self, model: type, keys: Json) -> Json:
        """For keys from a workbook of version 1."""
        self._note(model, keys)
        newer = VERSION_2_FIELDS.get(model, ())
        return {set_aside(key, keys) if key in newer else key: value for key, value in keys.items()}

    def read(self, shop: Json, notes: list[str]) -> Instance:
        instance = read_instance(shop, notes)
        if not self._names:
            return instance
        if format_version(instance) == 1:
            return read_instance(self._restored(write_instance(instance)), [])
        text = _(
            'The unknown key "{key}" is saved as "{new}", as the file now has version 2, where it is a rule.'
        )
        notes += [text.format(key=key, new=new) for new, key in self._names.items()]
        return instance

    def _note(self, model: type, keys: Mapping[str, Any]) -> None:
        self._names |= {set_aside(key, keys): key for key in keys if key in VERSION_2_FIELDS.get(model, ())}

    def _restored(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {self._names.get(key, key): self._restored(item) for key, item in value.items()}
        return list(map(self._restored, value)) if isinstance(value, list) else value
