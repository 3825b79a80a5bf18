"""Reads travel times, and finds the station among their places."""

import re
from dataclasses import replace

from core.formats.guesses import NONE
from core.formats.sheets.cells import Cell, text_of
from core.formats.source import check_size, refuse
from core.formats.tables.draft import Draft
from core.formats.tables.readers.matrices import Pairs, Timer, read_matrix, read_pairs
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import numbering
from core.formats.tables.values.numbers import UNITS, stated_unit
from core.formats.tables.vocabulary import STATION, key_of
from core.formats.text.numbers import plain_number
from core.i18n import _
from core.model.problems import Problem


def read_travel(table: Table, draft: Draft) -> None:
    """Reads the travel matrix. Times that the table leaves out stay as the shop had them."""
    if draft.has_travel:
        refuse(table.place(), _("this is a second table of travel times; leave one of them out"))
    draft.has_travel = True
    places, pairs = _given(table, draft)
    old = draft.shop.get("transport", {})
    known = old.get("places", [])
    kept = {
        (a, b): time
        for a, row in zip(known, old.get("times", ()), strict=False)
        for b, time in zip(known, row, strict=False)
    }
    if not all(machine in places for machine in draft.machines) or all(place in known for place in places):
        places = list(dict.fromkeys([*known, *places]))
    check_size(table.place(), places=len(places))
    times = [[_time(table, draft, pairs, kept, origin, goal) for goal in places] for origin in places]
    transport = draft.shop["transport"] = old | {"places": places, "times": times}
    if not table.own and "station" not in draft.settings:
        transport["station"] = _station(table, draft, places, old)


def _given(table: Table, draft: Draft) -> tuple[list[str], Pairs]:
    def name(cell: Cell) -> str:
        place = draft.place_name(cell)
        numbered = not table.own and place not in draft.machines and f"M{place}" in draft.machines
        return f"M{place}" if numbered and "count_from" not in draft.guesses.made else place

    timer = _distance_timer(table, draft)
    if table.roles:
        pairs = _by_machine(draft, read_pairs(table, table.rows, draft, name, timer))
        return list(dict.fromkeys(place for pair in pairs for place in pair)), pairs
    if not table.header_row:
        table = _with_places(table, draft)
    else:
        _refuse_lists(table)
    down, across, pairs = read_matrix(table, draft, name, timer)
    for place in down + across:
        if place not in down or place not in across:
            cause = _('the travel matrix is not square: "{name}" needs both a row and a column')
            table.fail(None, None, cause, name=place)
    table.raise_problems()
    return list(dict.fromkeys(m for place in across for m in _at(draft, place))), _by_machine(draft, pairs)


def _distance_timer(table: Table, draft: Draft) -> Timer | None:
    """What turns a distance into a time. None if the table holds times."""
    column = table.column("time") if table.roles else table.used_columns()[0]
    words = key_of(f"{table.name} {table.title} {table.headers[column or 0]}")
    unit = stated_unit(table, column)
    if table.own or unit in UNITS or not (unit or re.search("distanc|entfernung|距离", words)):
        return None
    label = _("Distance that an AGV covers in a minute")
    why = Problem(table.place(), _("these are distances, and the travel times depend on the AGVs' speed"))
    options = {"60": "60", NONE: _("They are times already")}
    answer = draft.guesses.ask("agv_speed", label, options, why, free=True, assume="60")
    if answer == NONE:
        return None
    speed = plain_number(answer)
    if not speed or speed < 0:
        refuse(label, _("must be a number above 0, not {text}"), text=answer)
    return lambda cell: draft.numbers.in_shop_unit(draft.numbers.number(cell) / speed, "min")


def _at(draft: Draft, place: str) -> list[str]:
    return [place] if place in draft.machines else draft.centres.get(place, [place])


def _by_machine(draft: Draft, pairs: Pairs) -> Pairs:
    """A time to or from a work centre holds for each of its machines, which stand together."""
    centres = {
        place for pair in pairs for place in pair if place in draft.centres and place not in draft.machines
    }
    if not centres:
        return pairs
    within = {
        (a, b): 0.0 for centre in sorted(centres) for a in _at(draft, centre) for b in _at(draft, centre)
    }
    spread = {(a, b): time for (x, y), time in pairs.items() for a in _at(draft, x) for b in _at(draft, y)}
    return (
        spread
        | {pair: 0 for pair in within if pair not in spread}
        | {p: t for p, t in pairs.items() if not centres & set(p)}
    )


def _refuse_lists(table: Table) -> None:
    cells = [text_of(cell) for row in table.rows[:20] for cell in row.cells[1:] if cell != ""]
    if cells and all(re.fullmatch(r"[\[({].*[\])}]", text) for text in cells):
        cause = _(
            "the rows look like steps, with lists of machines and times, "
            "but nothing says which job each belongs "
            "to; add a column headed Job, and head the lists Machines and Times"
        )
        refuse(table.place(), cause)


def _with_places(table: Table, draft: Draft) -> Table:
    """A bare matrix has the machines in their order, after the station if there is a row to spare."""
    columns = table.used_columns()
    places = list(draft.machines)
    places = ["LU", *places] if len(table.rows) > len(places) else places
    if not len(columns) == len(table.rows) == len(places):
        refuse(
            table.place(), _("the travel matrix has no names, and is not square with a row for each machine")
        )
    if not draft.has_machines_in_order and numbering(draft.machines) is None:
        cause = _(
            "nothing says which machine each row of the travel matrix is for; "
            "write their names along its edges"
        )
        refuse(table.place(), cause)
    text = _("the rows and columns are taken to be, in order: {places}")
    draft.guesses.note(table.place(), text, places=", ".join(places))
    named = zip(places, table.rows, strict=True)
    rows = [Row(row.number, [place, *(row.cells[at] for at in columns)]) for place, row in named]
    return replace(table, headers=["", *places], rows=rows)


def _time(table: Table, draft: Draft, pairs: Pairs, kept: Pairs, origin: str, goal: str) -> float:
    if (origin, goal) in pairs or origin == goal:
        return pairs.get((origin, goal), 0)
    if (goal, origin) in pairs:
        draft.guesses.note(table.place(), _("a travel time given one way only is taken for the way back too"))
        return pairs[goal, origin]
    if (origin, goal) not in kept and origin < goal:
        table.fail(None, None, _('there is no travel time between "{a}" and "{b}"'), a=origin, b=goal)
    return kept.get((origin, goal), 0)


def _station(table: Table, draft: Draft, places: list[str], old: dict[str, object]) -> str | None:
    others = [place for place in places if place not in draft.machines]
    likely = [place for place in others if STATION.search(place)] or others
    label = _("Station")
    options = {NONE: _("None")} | {place: place for place in places}
    if (given := draft.guesses.given("station")) not in (None, NONE):
        draft.guesses.corrections["station"] = draft.place_name(text_of(given))
    if old.get("station") in places or old.get("places") == places:
        chosen = draft.guesses.decide("station", label, str(old.get("station") or NONE), options)
    elif len(likely) > 1 and all(machine in places for machine in draft.machines):
        why = _("{places} are not machines, so any of them may be the station").format(
            places=", ".join(likely[:8])
        )
        chosen = draft.guesses.ask("station", label, options, Problem(table.place(), why))
    else:
        chosen = draft.guesses.decide("station", label, likely[0] if likely else NONE, options)
    return None if chosen == NONE else chosen
