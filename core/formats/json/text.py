"""JSON as text: strict to read, and written a record a line so that people can read and compare it."""

import json
import re
from collections import Counter
from functools import lru_cache
from typing import Any

from core.formats.source import refuse
from core.i18n import _

Json = dict[str, Any]
MAX_DEPTH = 64

_ONE_A_LINE = {"machines", "jobs", "parts", "operations", "trips", "fixed_trips", "times", "stages", "orders"}
_OPENED = {"transport", "plan", "kept_plans", "schedule", "data", "rate_table", "last_export"}
_encode = json.JSONEncoder(ensure_ascii=False).encode
_TEXT_OR_NON_NUMBER = re.compile(r'"(?:[^"\\]|\\.)*"|Infinity|NaN')
_AS_JSON = {"Infinity": "1e999", "NaN": "null"}


def compact(value: Any) -> str:
    """Returns JSON on one line. A number too large for a float stays one, as `Infinity` is not JSON."""
    text = _encode(value)
    if "Infinity" not in text and "NaN" not in text:
        return text
    return _TEXT_OR_NON_NUMBER.sub(lambda found: _AS_JSON.get(found[0], found[0]), text)


def parse(text: str, name: str) -> Any:
    """Parses JSON. Raises InputError for bad syntax, a repeated key or nesting that is too deep."""

    def unique(pairs: list[tuple[str, Any]]) -> Json:
        if len(record := dict(pairs)) < len(pairs):
            key = Counter(key for key, _value in pairs).most_common(1)[0][0]
            refuse(
                name,
                _('the key "{key}" appears twice in {record}'),
                key=key,
                record=compact(record).encode(errors="replace").decode()[:80],
            )
        return record

    try:
        value = json.loads(text, object_pairs_hook=unique, parse_int=_integer)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            compact(value).encode()
    except json.JSONDecodeError as error:
        place = _("{file}, line {line}, column {column}").format(
            file=name, line=error.lineno, column=error.colno
        )
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            refuse(place, _("the JSON ends too soon; the file may have been cut off"))
        refuse(place, _("this is not valid JSON ({reason})"), reason=error.msg)
    except RecursionError:
        refuse(name, too_deep())
    except UnicodeEncodeError:
        refuse(name, _("a text holds half of a Unicode character"))
    return value


def too_deep() -> str:
    """Returns the message for data that is nested too deeply."""
    return _("the data is nested deeper than the limit of {limit} levels").format(limit=MAX_DEPTH)


def is_too_deep(value: Any, room: int = MAX_DEPTH) -> bool:
    """Whether the value has more levels than there is `room` for."""
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return not room or any(is_too_deep(item, room - 1) for item in items)


def dump(document: Json) -> bytes:
    """Returns the document as the bytes of a file."""
    return (_spread(document, "") + "\n").encode(errors="replace")


@lru_cache(4096)
def _integer(digits: str) -> float:
    """Python refuses to make an int of thousands of digits. The cache spares a call for most numbers."""
    return int(digits) if len(digits) < 300 else float(digits)


def _spread(value: Json | list[Any], indent: str, opened: bool = False) -> str:
    inner = indent + " "
    if isinstance(value, list):
        lines = [
            _spread(item, inner) if opened and isinstance(item, dict) else compact(item) for item in value
        ]
    else:
        lines = [f"{compact(key)}: {_member(key, item, inner)}" for key, item in value.items()]
    begin, end = "[]" if isinstance(value, list) else "{}"
    return f"{begin}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{end}"


def _member(key: str, value: Any, indent: str) -> str:
    if value and isinstance(value, dict | list) and (key in _ONE_A_LINE or key in _OPENED):
        return _spread(value, indent, key in _OPENED)
    return compact(value)
