"""Reads what holds for the whole shop: name, time unit, start, fleet and the workbook's further keys."""

from datetime import date, time, timedelta
from typing import Any

from core.formats.json import text as json_text
from core.formats.merging import OlderKeys
from core.formats.sheets.cells import Cell, fold, is_number, text_of
from core.formats.source import refuse
from core.formats.tables.column import Column
from core.formats.tables.draft import Draft
from core.formats.tables.fields import plain_roles
from core.formats.tables.layout.headers import filled_columns
from core.formats.tables.table import CellError, Table
from core.formats.tables.values.moments import stored
from core.formats.tables.values.numbers import UNITS, stated_unit
from core.formats.tables.values.time_formats import TIMED, format_in, unit_column
from core.formats.tables.vocabulary import WORKBOOK_MARK, setting_of, unit_of
from core.formats.text.dates import as_datetime
from core.i18n import _
from core.model.instance import Actual, Instance, Job, Machine, Operation, Part, Pin, Tool, Transport
from core.model.objective import OBJECTIVES
from core.model.problems import Problem
from core.model.versions import NEWEST_VERSION

_MODELS = {"shop": Instance, "transport": Transport, "machine": Machine, "job": Job, "tool": Tool}
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "是"), True),
    **dict.fromkeys(("no", "n", "false", "0", "否"), False),
}


def read_settings(table: Table, draft: Draft) -> None:
    """Reads a table of names and values into the draft's settings."""
    for row in table.rows:
        first = filled_columns(row)[0]
        key = setting_of(row.cells[first])
        cell = [*row.cells, ""][first + 1]
        if row.cells[first] == WORKBOOK_MARK:
            if text_of(cell) not in map(str, range(1, NEWEST_VERSION + 1)):
                cause = _("the file has version {version}, newer than this program reads; update the program")
                refuse(table.place(row), cause, version=text_of(cell))
            draft.settings["version"] = text_of(cell)
        elif key is None:
            draft.guesses.note_left_out(table.place(row), row.cells[first])
        elif cell != "":
            try:
                draft.settings[key] = _setting(key, cell, draft, table.place(row))
            except CellError as error:
                table.fail(row, first + 1, str(error))


def _setting(key: str, cell: Cell, draft: Draft, place: str) -> Any:
    text = text_of(cell)
    if key == "start":
        return stored(draft.dates.read(cell, place))
    if key == "vehicles":
        return None if fold(text) in ("unlimited", "不限", "无限") else draft.numbers.number(cell)
    if key == "variation" and text.endswith("%"):
        return draft.numbers.number(text.removesuffix("%").strip()) / 100
    if key in ("handling", "variation"):
        return draft.numbers.number(cell)
    if key == "objective":
        if fold(text) not in OBJECTIVES:
            raise CellError(_('"{text}" stands where makespan or tardiness belongs'), cell)
        return fold(text)
    if key == "time_unit":
        if unit_of(text) not in UNITS:
            raise CellError(_("the time unit must be s, min or h"))
        return unit_of(text)
    if key == "return_to_station":
        if fold(text) not in _ANSWERS:
            raise CellError(_('"{text}" stands where yes or no belongs'), cell)
        return _ANSWERS[fold(text)]
    return text


def choose_unit(tables: list[Table], draft: Draft) -> None:
    """Decides the unit of times that name none. A new shop takes the finest unit that its routings name."""
    stated = {
        stated_unit(table, at)
        for table in tables
        if table.kind == "routings"
        for at in table.columns("time", "times")
    }
    finest = next((unit for unit in UNITS if unit in stated), None)
    guess = draft.settings.get("time_unit") or finest or draft.shop.get("time_unit", "min")
    options = {unit: _(text) for unit, text in UNITS.items()}
    evident = (
        "time_unit" in draft.settings
        or None not in stated
        or all("format" in t.roles or "unit" in t.roles for t in tables if t.kind == "routings")
    )
    label = _("Times with no unit are in")
    if "time_unit" not in draft.settings and (why := _missing_unit(tables, draft)):
        draft.numbers.plain_unit = draft.guesses.ask("time_unit", label, options, why, assume=guess)
    else:
        draft.numbers.plain_unit = draft.guesses.decide("time_unit", label, guess, options, routine=evident)
    draft.unit_is_free = not any(
        job.get("operations") for job in (*draft.jobs.values(), *draft.parts.values())
    )
    if draft.unit_is_free:
        draft.shop["time_unit"] = draft.numbers.plain_unit
        if draft.guesses.given("shop_unit"):
            draft.shop["time_unit"] = draft.guesses.decide(
                "shop_unit", _("Time unit for the shop"), "", options
            )
    draft.numbers.unit = draft.shop.get("time_unit", "min")


def _missing_unit(tables: list[Table], draft: Draft) -> Problem | None:
    """A unit is only a label, until the times meet a date, a shift or a time in another unit."""
    tables = [table for table in tables if not table.own and table.kind != "ignore"]
    timed = [
        (table, at)
        for table in tables
        for at in table.columns("times", *TIMED)
        if table.roles[at] != "queue" and not Column(table, at).is_blank_or_zero
    ]
    bare = [(table, at) for table, at in timed if table.kind == "routings" and _has_bare_numbers(table, at)]
    if not bare:
        return None
    has_other_units = any(_has_unit(table, at) for table, at in timed)
    has_calendar = draft.shop.get("start") or draft.guesses.given("shifts") not in (None, "always")
    if not (has_other_units or has_calendar or any(map(_has_calendar, tables))):
        return None
    table, column = bare[0]
    about = [at for each, at in bare if each is table]
    return Problem(table.place(None, column, about), _("nothing says what unit these times are in"))


def _has_unit(table: Table, column: int) -> bool:
    if stated_unit(table, column) or table.roles[column] == "lead":
        return True
    if table.roles[column] == "times":
        return False
    return bool(format_in(table.headers[column]).unit) or unit_column(table, column) is not None


def _has_bare_numbers(table: Table, column: int) -> bool:
    """A cell such as "30 min" or 0:30:00 brings its own unit."""
    cells = [cell for cell in table.sample(column) if not isinstance(cell, time | timedelta)]
    return not _has_unit(table, column) and any(map(is_number, cells))


def _has_calendar(table: Table) -> bool:
    moments = table.columns("due", "release", "from", "to", *plain_roles("moment"))
    return (
        table.kind == "shifts"
        or "shifts" in table.roles
        or any(Column(table, at).holds_dates for at in moments)
    )


def set_start(draft: Draft) -> None:
    """Sets the plan's start, and asks for it if dates or shifts need it and nothing gives it."""
    known = draft.shop.get("start") or draft.settings.get("start")
    earliest = draft.moments.first_date
    if not (earliest or draft.has_shifts or draft.guesses.given("start")):
        draft.shop["start"] = known
        return
    label = _("The plan starts")
    day = earliest.date() if earliest else date.max
    days = [date.today()] if day == date.max else [date.today(), day - timedelta(days=day.weekday()), day]
    options = {text: text for text in (f"{each.isoformat()} 00:00" for each in days)}
    if known:
        text = draft.guesses.decide("start", label, known.replace("T", " "), {}, free=True, routine=True)
    else:
        why = Problem("", _("When should the plan start? The file has dates or shifts, but does not say."))
        text = draft.guesses.ask("start", label, options, why, free=True, assume=next(iter(options)))
    try:
        draft.shop["start"] = stored(as_datetime(draft.dates.read(text, label)))
    except CellError as error:
        refuse(label, str(error))


def set_transport(draft: Draft) -> None:
    """Gives the shop's transport the station, fleet and handling time of the settings."""
    given = {
        key: draft.settings[key]
        for key in ("station", "return_to_station", "vehicles", "handling")
        if key in draft.settings
    }
    if "transport" in draft.shop:
        if "station" in given:
            given["station"] = draft.place_name(given["station"])
        draft.shop["transport"] |= given
    elif any(given.values()):
        draft.guesses.note("", _("There are no travel times, so the station and the fleet are left out."))


def read_more(table: Table, draft: Draft, older_keys: OlderKeys) -> None:
    """Reads the sheet of further keys. A row names a record and maybe a step, and its JSON follows."""
    for row in table.rows:
        padded = [*map(text_of, row.cells), "", ""]
        kind, name, step, *pieces = padded
        owners = {
            "machine": draft.machines,
            "job": draft.jobs,
            "part": draft.parts,
            "worker": draft.workers,
            "tool": draft.tools,
        }.get(kind, {})
        record = {"shop": draft.shop, "transport": draft.shop.get("transport")}.get(kind) or owners.get(name)
        if record and step:
            record = {str(at): each for at, each in enumerate(record.get("operations", ()), 1)}.get(step)
        value = json_text.parse("".join(piece.removeprefix("+") for piece in pieces), table.place(row))
        if record is None or not isinstance(value, dict):
            draft.guesses.note_left_out(table.place(row), pieces[0])
            continue
        version = int(draft.settings.get("version", NEWEST_VERSION))
        value = older_keys.rename(Operation if step else _MODELS.get(kind, Part), value, version)
        for key, model in (("pin", Pin), ("actual", Actual)):
            if step and isinstance(value.get(key), dict):
                value[key] = older_keys.rename(model, value[key], version)
        record |= {key: item for key, item in value.items() if key not in ("operations", "transport")}
