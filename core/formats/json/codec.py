"""The kinds of JSON value. Each reads into the model and writes back, so a key is described only once."""

import dataclasses
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple

from core.formats.json.text import Json, compact, is_too_deep, too_deep
from core.formats.source import MAX_PROBLEMS
from core.i18n import N_, _
from core.model.frozen import FrozenDict
from core.model.problems import InputError, Problem
from core.model.setup_matrix import SetupMatrix, setup_matrix
from core.model.ticks import is_finer_than_a_tick, plain
from core.model.validation.findings import Path, place_of
from core.model.versions import later_keys

_WITHOUT_KEY = ("extra", "loaded_from", "as_saved")
_SYNONYMS = {
    "qty": "quantity",
    "pieces": "quantity",
    "priority": "weight",
    "deadline": "due",
    "earliest_start": "release",
    "setup": "fixed",
    "maintenance": "downtime",
    "unit": "time_unit",
    "agvs": "vehicles",
}


class Reader:
    """Gathers what is wrong or worth saying while one document is read."""

    def __init__(self, document: Json, notes: list[str], hints: bool = False) -> None:
        self.hints = hints
        """Whether to note a key that looks misspelt. A shop's unknown keys are asked about instead."""
        self.problems: list[Problem] = []
        self.rounded: list[Path] = []
        self.matrices: list[tuple[Json, SetupMatrix]] = []
        """The setup matrices that have been read, each after its JSON."""
        self._document = document
        self._notes = notes

    def fail(self, path: Path, cause: str) -> None:
        """Records a problem, and raises InputError once there are very many."""
        self.problems.append(Problem(self._place(path), cause, path))
        if len(self.problems) >= MAX_PROBLEMS:
            raise InputError(self.problems)

    def expect(self, path: Path, kind: str, value: Any) -> None:
        """Records that another kind of value belongs there."""
        if isinstance(value, dict):
            text = "{…}"
        elif isinstance(value, list):
            text = "[…]"
        else:
            text = compact(value)
        self.fail(path, _("{kind} belongs here, not {value}").format(kind=_(kind), value=text[:60]))

    def note(self, path: Path, text: str) -> None:
        """Adds a warning about a place in the document."""
        if len(self._notes) < MAX_PROBLEMS:
            self._notes.append(str(Problem(self._place(path), text)))

    def finish(self) -> None:
        """Raises InputError if anything was wrong, and otherwise warns of what was rounded."""
        if self.problems:
            raise InputError(self.problems)
        if self.rounded:
            text = _("{place}: times are exact to 0.001, so finer values were rounded ({count} in all)")
            self._notes.append(text.format(place=self._place(self.rounded[0]), count=len(self.rounded)))

    def _place(self, path: Path) -> str:
        keys = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path).removeprefix(".")
        if len(path) < 2 or path[0] not in ("jobs", "machines", "parts", "workers", "tools"):
            return keys or _("File")
        owner = self._document[str(path[0])][path[1]]
        return f"{place_of(path, owner.get('name') if isinstance(owner, dict) else '')} ({keys})"


class Codec(NamedTuple):
    """How one kind of value is read from JSON, and written back."""

    read: Callable[[Any, Path, Reader], Any]
    write: Callable[[Any], Any] = lambda value: value


def _typed(kind: str, *types: type) -> Codec:
    return Codec(
        lambda value, path, reader: value if type(value) in types else reader.expect(path, kind, value)
    )


def _read_number(value: Any, path: Path, reader: Reader) -> Any:
    return plain(value) if type(value) in (int, float) else reader.expect(path, N_("a number"), value)


def _read_time(value: Any, path: Path, reader: Reader) -> Any:
    if type(value) is not float:
        return value if type(value) is int else reader.expect(path, N_("a number"), value)
    if value.is_integer():
        return plain(value)
    if abs((rounded := round(value, 3)) - value) > 1e-9:
        reader.rounded.append(path)
    return plain(rounded)


def _read_piece_time(value: Any, path: Path, reader: Reader) -> Any:
    """It is not rounded, since the quantity multiplies whatever is rounded off."""
    if type(value) is float and not value.is_integer() and is_finer_than_a_tick(value):
        return value
    return _read_time(value, path, reader)


def _read_date(value: Any, path: Path, reader: Reader) -> datetime | None:
    try:
        if re.match(r"\d{4}-\d\d-\d\d", value) and not (date := datetime.fromisoformat(value)).tzinfo:
            return date
    except (TypeError, ValueError):
        pass
    reader.expect(path, N_("a date such as 2027-01-11T06:00, with no time zone,"), value)
    return None


def write_moment(value: Any) -> Any:
    """Returns a date as ISO text, and a number as it is."""
    if not isinstance(value, datetime):
        return plain(value)
    return value.isoformat(timespec="auto" if value.second or value.microsecond else "minutes")


TEXT = _typed(N_("text"), str)
FLAG = _typed(N_("true or false"), bool)
NUMBER = Codec(_read_number, plain)
TIME = Codec(_read_time, plain)
PIECE_TIME = Codec(_read_piece_time, plain)
DATE = Codec(_read_date, write_moment)
MOMENT = Codec(lambda value, *rest: (DATE if type(value) is str else TIME).read(value, *rest), write_moment)


def nullable(item: Codec) -> Codec:
    """Returns a codec that also takes null."""
    return Codec(
        lambda value, path, reader: None if value is None else item.read(value, path, reader),
        lambda value: None if value is None else item.write(value),
    )


def list_of(item: Codec, pair: bool = False) -> Codec:
    """Returns the codec of a list, which is read as a tuple. A `pair` must have two items."""

    def read(value: Any, path: Path, reader: Reader) -> Any:
        if type(value) is not list or (pair and len(value) != 2):
            return reader.expect(path, N_("a list of two values") if pair else N_("a list"), value)
        return tuple([item.read(each, (*path, at), reader) for at, each in enumerate(value)])

    return Codec(read, lambda values: [item.write(each) for each in values])


def map_of(item: Codec) -> Codec:
    """Returns the codec of an object with any keys."""

    def read(value: Any, path: Path, reader: Reader) -> Any:
        if type(value) is not dict:
            return reader.expect(path, N_("an object"), value)
        return FrozenDict({key: item.read(each, (*path, key), reader) for key, each in value.items()})

    return Codec(read, lambda values: {key: item.write(each) for key, each in values.items()})


def _read_travel_row(value: Any, path: Path, reader: Reader) -> Any:
    """A large matrix has few different times, so each is looked at once."""
    if type(value) is list and set(map(type, value)) <= {int, float}:
        exact = {time: plain(time) for time in set(value) if round(time, 3) == time}
        with suppress(KeyError):
            return tuple(map(exact.__getitem__, value))
    return list_of(nullable(TIME)).read(value, path, reader)


def _read_setups(value: Any, path: Path, reader: Reader) -> Any:
    """A matrix that the file repeats for several machines is read once."""
    if type(value) is SetupMatrix:
        return value
    for earlier, matrix in reader.matrices:
        if value is earlier or value == earlier:
            return matrix
    times = map_of(map_of(TIME)).read(value, path, reader)
    if reader.problems:
        return None
    matrix = setup_matrix(times)
    reader.matrices.append((value, matrix))
    return matrix


TRAVEL_ROW = Codec(_read_travel_row, lambda row: list(map(plain, row)))
SETUPS = Codec(_read_setups)


_KEYS: dict[type, tuple[int, dict[str, tuple[str, Codec]]]] = {}
"""For each kind of record, the newest version that a codec was made for, and its keys."""


def keys_of(model: type) -> Mapping[str, tuple[str, Codec]]:
    """Returns each key of a record, with its field and its codec."""
    return _KEYS[model][1]


def record(
    model: Any,
    keys: dict[str, Codec],
    besides: tuple[str, ...] = (),
    version: int = 1,
    lenient: tuple[str, ...] = (),
    **renamed: str,
) -> Codec:
    """Returns a dataclass's codec. A key is required unless it has a default, which is not written.

    `besides` are keys that the caller reads. `renamed` gives the key of each field that is named otherwise.
    Keys of a later `version` are unknown keys. `lenient` keys joined a version after its release, so a file
    may use them for something else: a value of another type stays an unknown key.
    """
    fields = {renamed.get(field.name, field.name): field for field in dataclasses.fields(model)}
    for name in _WITHOUT_KEY:
        fields.pop(name, None)
    assert fields.keys() == keys.keys(), "every field of the model has a key"
    if version >= _KEYS.get(model, (0, {}))[0]:
        _KEYS[model] = version, {key: (fields[key].name, codec) for key, codec in keys.items()}
    newer = later_keys(model)
    too_new = tuple(later_keys(model, version))
    keys = {key: codec for key, codec in keys.items() if key not in too_new}
    required = {key for key, field in fields.items() if field.default is dataclasses.MISSING}
    known = (*keys, *besides)

    readers = {key: (fields[key].name, codec.read) for key, codec in keys.items()}
    writers = [(key, fields[key].name, fields[key].default, codec.write) for key, codec in keys.items()]

    def read(value: Any, path: Path, reader: Reader) -> Any:
        if type(value) is not dict:
            return reader.expect(path, N_("an object"), value)
        given = {}
        extra = {}
        for key, each in value.items():
            if key not in readers:
                if key not in besides:
                    extra[key] = each
            elif key in lenient and not fits(keys[key], each):
                extra[key] = each
            elif each is not None or key in required:
                name, read_value = readers[key]
                given[name] = read_value(each, (*path, key), reader)
        if not value.keys() >= required:
            _report_missing(sorted(required - value.keys()), extra, known, path, reader)
        if extra:
            _check_unknown(extra, known, path, reader)
            given["extra"] = FrozenDict(extra)
        return None if reader.problems else model(**given)

    def write(value: Any) -> Json:
        written = {}
        for key, name, default, write_value in writers:
            each = getattr(value, name)
            if each is not default and each != default:
                written[key] = write_value(each)
        for key, each in value.extra.items():
            if key in newer and key not in too_new:
                written[set_aside(key, value.extra)] = each
            elif key not in known or (key in lenient and key not in written):
                written[key] = each
        return written

    return Codec(read, write)


def set_aside(key: str, extra: Mapping[str, Any]) -> str:
    """Returns the new name of an unknown key of an older file, once a later version gives that key a meaning.

    Under that name it is no rule, and is still asked about.
    """
    while (key := f"{key}_unknown") in extra:
        pass
    return key


def fits(codec: Codec, value: Any) -> bool:
    """Whether the codec can read the value."""
    if codec is TEXT:
        return type(value) is str
    trial = Reader({}, [])
    with suppress(InputError):
        codec.read(value, (), trial)
    return not trial.problems


def _report_missing(
    missing: list[str], extra: Json, known: tuple[str, ...], path: Path, reader: Reader
) -> None:
    for key in missing:
        misspelt = next((other for other in extra if likely_meant(other, known) == key), None)
        text = _('"{key}" is missing; is "{other}" misspelt?') if misspelt else _('"{key}" is missing')
        reader.fail(path, text.format(key=key, other=misspelt))


def _check_unknown(extra: Json, known: tuple[str, ...], path: Path, reader: Reader) -> None:
    for key, value in extra.items():
        if is_too_deep(value):
            reader.fail((*path, key), too_deep())
        elif reader.hints and key not in known and (meant := likely_meant(key, known)):
            text = _('the key "{key}" is unknown and has no effect; did you mean "{meant}"?')
            reader.note(path, text.format(key=key, meant=meant))


@lru_cache(256)
def likely_meant(key: str, known: tuple[str, ...]) -> str | None:
    """Returns the known key that an unknown one resembles."""
    spelling = key[:40].strip().lower()
    stem = re.sub(r"[ _-]?(date|time|unknown)s?$", "", spelling)
    spelling = _SYNONYMS.get(stem, spelling)
    swapped = [other for other in known if stem == other or sorted(spelling) == sorted(other)]
    return next(iter(swapped or get_close_matches(spelling, known, 1, 0.78)), None)
