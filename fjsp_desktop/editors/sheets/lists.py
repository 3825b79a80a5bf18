"""Cells that hold several names, or names with times. A name with a separator in it is quoted."""

import re
from collections.abc import Iterable, Mapping, Sequence

from core.formats.sheets.cells import is_mark
from core.i18n import _
from core.model.ticks import format_piece_time
from fjsp_desktop.common.moments import parse_number, parse_piece_time

_QUOTED = r'"(?:[^"]|"")*"'
_BETWEEN_NAMES = ",;，；、\n"
_IN_TIMES = ";；:：/\n"
_LISTED_NAME = re.compile(rf"\s*({_QUOTED}|[^{_BETWEEN_NAMES}]*?)\s*(?:[{_BETWEEN_NAMES}]|\Z)")
_KEY = rf"\s*({_QUOTED}|[^{_IN_TIMES}]+?)\s*"
_VALUE = r"[:：]([^;；]+)(?:[;；]\s*|\Z)"


def format_names(names: Iterable[str]) -> str:
    """Joins names with commas, and quotes one that has a separator in it."""
    return ", ".join(_quoted(name, _BETWEEN_NAMES) for name in names)


def parse_names(text: str, known: Sequence[str]) -> tuple[str, ...]:
    """Splits a cell into names. An unknown name is kept, for validation to point out."""
    if text in known:
        return (text,)
    if is_mark(text):
        return ()
    names = (known_name(_unquoted(name), known) for name in _LISTED_NAME.findall(text) if name)
    return tuple(dict.fromkeys(names))


def known_name(typed: str, known: Sequence[str]) -> str:
    """Returns the one known name that differs from what was typed only in case, or else what was typed."""
    alike = [] if typed in known else [name for name in known if name.casefold() == typed.casefold()]
    return alike[0] if len(alike) == 1 else typed


def format_times(times: Mapping[str, float]) -> str:
    """Writes times by place, as in `Lathe: 20; Mill: 5`."""
    return "; ".join(f"{_quoted(name, _IN_TIMES)}: {format_piece_time(time)}" for name, time in times.items())


def parse_times(text: str, known: Sequence[str]) -> dict[str, float]:
    """Reads what `format_times` writes. Raises ValueError with an example."""
    entries = _entries(text, _KEY + _VALUE, _("Lathe: 20; Mill: 5"))
    return {known_name(_unquoted(entry[1]), known): parse_number(entry[2]) for entry in entries}


def format_worker_times(by_worker: Mapping[str, Mapping[str, float]]) -> str:
    """Writes times by machine and worker, as in `Lathe / Turner: 3; Lathe / Trainee: 4.5`."""
    return "; ".join(
        f"{_quoted(machine, _IN_TIMES)} / {format_times({worker: time})}"
        for machine, times in by_worker.items()
        for worker, time in times.items()
    )


def parse_worker_times(
    text: str, machines: Sequence[str], workers: Sequence[str]
) -> dict[str, dict[str, float]]:
    """Reads what `format_worker_times` writes. Raises ValueError with an example."""
    by_worker: dict[str, dict[str, float]] = {}
    for entry in _entries(text, f"{_KEY}/{_KEY}{_VALUE}", _("Lathe / Turner: 3; Lathe / Trainee: 4.5")):
        times = by_worker.setdefault(known_name(_unquoted(entry[1]), machines), {})
        times[known_name(_unquoted(entry[2]), workers)] = parse_piece_time(entry[3])
    return by_worker


def _entries(text: str, pattern: str, example: str) -> list[re.Match[str]]:
    entries = []
    at = len(text) if is_mark(text) else 0
    while at < len(text):
        if not (entry := re.compile(pattern).match(text, at)):
            raise ValueError(_('Write it like "{example}".').format(example=example))
        entries.append(entry)
        at = entry.end()
    return entries


def _quoted(name: str, separators: str) -> str:
    plain = name == name.strip() and not name.startswith('"') and set(separators).isdisjoint(name)
    return name if plain else '"{}"'.format(name.replace('"', '""'))


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, name) else name
