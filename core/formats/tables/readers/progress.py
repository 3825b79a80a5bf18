"""Reads statuses and pieces done, leaves finished work out of the shop, and reports what was words."""

import re
from datetime import datetime
from functools import lru_cache

from core.formats.guesses import listed
from core.formats.json.text import Json
from core.formats.report import OrderReport, State, step_key
from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.export_words import latest, words_of
from core.formats.tables.facts import OrderFacts, StepFacts
from core.formats.tables.fields import PROGRESS
from core.formats.tables.readers.parts import step_numbers
from core.formats.tables.table import Row, Table
from core.formats.tables.values.dates import is_no_date
from core.formats.tables.values.labels import operation_number
from core.formats.tables.values.words import read_state
from core.formats.text.dates import as_datetime
from core.i18n import _, ngettext
from core.model.ticks import round_pieces

_SHOW_PROGRESS = ("done", "remaining", "actual_start", "actual_end")
_OF_ORDER = re.compile(r"\b(order|job|wo|mo)\b|订单|工单")


def read_order_state(table: Table, draft: Draft, name: str, rows: list[Row]) -> OrderFacts:
    """Adds what the rows say of a whole order's progress to its facts, and returns those."""
    facts = draft.facts.setdefault(name, OrderFacts())
    columns = [at for at in table.columns("status") if _is_of_order(table, at)]
    if columns:
        state, status = _state(table, draft, rows, columns)
        facts.state = latest([each for each in (facts.state, state) if each])
        facts.status = status or facts.status
    if table.kind == "orders":
        facts.pieces_done = _count(table, draft, rows, "done")
        facts.pieces_left = _count(table, draft, rows, "remaining")
    return facts


def read_step_facts(table: Table, draft: Draft, rows: list[Row], number: str) -> StepFacts:
    """Returns what a step's rows say of its progress."""
    if not table.has_any(PROGRESS):
        return StepFacts(number)
    facts = StepFacts(number, table.place(rows[0]))
    columns = [at for at in table.columns("status") if not _is_of_order(table, at)]
    facts.state, facts.status = _state(table, draft, rows, columns)
    facts.start = _moment(table, draft, rows, "actual_start")
    facts.end = _moment(table, draft, rows, "actual_end")
    facts.pieces_done = _count(table, draft, rows, "done")
    facts.pieces_left = _count(table, draft, rows, "remaining")
    facts.scrap = _count(table, draft, rows, "scrap")
    if facts.end and facts.state is None and facts.pieces_done is None and facts.pieces_left is None:
        facts.state = State.FINISHED
    elif (facts.start or facts.pieces_done or facts.scrap) and facts.state in (None, State.OPEN):
        facts.state = State.STARTED
    elif facts.state is None and (columns or table.has_any(_SHOW_PROGRESS)):
        facts.state = State.OPEN
    named = [cell for row in rows if not is_mark(cell := table.cell(row, "actual_machine"))]
    facts.machine = draft.place_name(named[0]) if named else None
    return facts


def read_progress(table: Table, draft: Draft) -> None:
    """Reads a table that has a row of progress for each step of an order."""
    table.require("job", "step")
    name = ""
    seen = set()
    for row in table.rows:
        name = draft.job_name(table.cell(row, "job")) or name
        label = text_of(table.cell(row, "step"))
        number = operation_number(label) or label
        if not name or not label:
            table.fail(row, table.column("step" if name else "job"), _("the cell is empty"))
        elif (name, step_key(number)) in seen:
            table.fail(
                row, table.column("step"), _("this step's progress is already given in an earlier row")
            )
        else:
            seen.add((name, step_key(number)))
            steps = read_order_state(table, draft, name, [row]).steps
            facts = read_step_facts(table, draft, [row], number)
            known = steps.get(step_key(number))
            if known:
                facts.step = known.step
                facts.name = known.name
            steps[step_key(number)] = facts


def _is_of_order(table: Table, column: int) -> bool:
    return table.kind == "orders" or _names_order(table.headers[column])


@lru_cache(4096)
def _names_order(header: str) -> bool:
    words = words_of(header)
    return bool(_OF_ORDER.search(words) and not re.search(r"\bop|工序", words))


def _state(table: Table, draft: Draft, rows: list[Row], columns: list[int]) -> tuple[State | None, str]:
    words = {
        state: text_of(row.cells[at])
        for row in rows
        for at in columns
        if (state := read_state(table, row, at, draft.guesses))
    }
    state = latest(list(words))
    return state, words[state] if state else ""


def _count(table: Table, draft: Draft, rows: list[Row], role: str) -> float | None:
    if (column := table.column(role)) is None:
        return None
    filled = [row for row in rows if not is_mark(row.cells[column])]
    counts = [table.read(row, column, draft.numbers.count) or 0 for row in filled]
    if len(set(counts) - {0}) > 1:
        table.fail(filled[-1], column, _("another row of the same step holds a different value"))
    if role == "done" and min(counts, default=0) < 0:
        table.fail(filled[0], column, _("the pieces done cannot be negative"))
    if not counts:
        return None if role == "remaining" else 0
    return round_pieces(max(0, *counts))


def _moment(table: Table, draft: Draft, rows: list[Row], role: str) -> datetime | None:
    if (column := table.column(role)) is None:
        return None
    for row in rows:
        if not is_mark(row.cells[column]) and not is_no_date(row.cells[column]):
            day = draft.moments.read_past(table, row, column)
            return as_datetime(day) if day else None
    return None


def drop_closed_orders(draft: Draft) -> None:
    """Takes finished and cancelled orders out of the shop, but for the steps that have really run."""
    closed = [name for name, facts in draft.facts.items() if facts.state and not facts.state.is_open]
    for name in [name for name in closed if name in draft.jobs]:
        _keep_only(
            draft, name, [step for step in draft.jobs[name].get("operations", ()) if step.get("actual")]
        )
    for state in (State.FINISHED, State.CANCELLED):
        _note_left_out(draft, state, [name for name in closed if draft.facts[name].state == state])


def apply_progress(draft: Draft) -> None:
    """Takes finished steps out and counts pieces done. What has really run in the open shop stays."""
    over = 0
    begun = 0
    emptied: dict[State, list[str]] = {State.FINISHED: [], State.CANCELLED: []}
    for name, facts in draft.facts.items():
        job = draft.jobs.get(name)
        if job is None or (facts.state and not facts.state.is_open):
            continue
        states = _apply_to_steps(draft, job, facts)
        steps = zip(step_numbers(job["operations"]), job["operations"], states, strict=True)
        kept = [(number, step) for number, step, state in steps if step.get("actual") or _is_left(state)]
        over += len(states) - len(kept)
        begun += sum(1 for _number, step in kept if step.get("pieces_done"))
        not_begun = [step for _number, step in kept if not step.get("actual")]
        if facts.state == State.HELD and not_begun:
            not_begun[0]["on_hold"] = True
        if len(kept) < len(states):
            _keep_only(draft, name, [step | {"step_number": number} for number, step in kept])
        if not kept:
            facts.state = State.FINISHED if State.FINISHED in states else State.CANCELLED
            facts.status = ""  # it is the steps that say so
            emptied[facts.state].append(name)
        _note_unknown_steps(draft, name, facts, job)
    _note_progress(draft, over, begun)
    for state, names in emptied.items():
        _note_left_out(draft, state, names)


def _is_left(state: State | None) -> bool:
    return state is None or state.is_open


def _note_progress(draft: Draft, over: int, begun: int) -> None:
    if over:
        text = ngettext(
            "{count} step is finished or cancelled, and is left out.",
            "{count} steps are finished or cancelled, and are left out.",
            over,
        )
        draft.guesses.note("", text, count=over)
    if begun and not draft.own:
        text = ngettext(
            "{count} step is begun, and needs only its remaining pieces.",
            "{count} steps are begun, and need only their remaining pieces.",
            begun,
        )
        draft.guesses.note("", text, count=begun)
    jobs = {name: draft.jobs[name] for name in draft.facts if name in draft.jobs and not draft.own}
    if held := [name for name, job in jobs.items() if any(step.get("on_hold") for step in job["operations"])]:
        draft.guesses.note(
            "", _("These orders are on hold, and get no finish date: {names}"), names=listed(held)
        )
    for name in jobs:
        if lost := round_pieces(sum(step.scrap or 0 for step in draft.facts[name].steps.values())):
            text = _("{lost:,} were scrapped, so it will be {lost:,} short")
            draft.guesses.note(_('Job "{name}"').format(name=name), text, lost=lost)


def _note_left_out(draft: Draft, state: State, names: list[str]) -> None:
    if state == State.FINISHED:
        text = _("These orders are finished, and are left out: {names}")
    else:
        text = _("These orders are cancelled, and are left out: {names}")
    if names:
        draft.guesses.note("", text, names=listed(names))


def _apply_to_steps(draft: Draft, job: Json, order: OrderFacts) -> list[State | None]:
    """Gives the steps their pieces done, their holds, and the quantity that scrap has left them."""
    quantity = job.get("quantity", 1)
    has_quantity = "quantity" in job or job["name"] in draft.former_parts or draft.own
    through = order.pieces_done or (0 if order.pieces_left is None else max(0, quantity - order.pieces_left))
    arriving = quantity
    states = []
    for number, operation in zip(step_numbers(job["operations"]), job["operations"], strict=True):
        facts = order.steps.get(step_key(number)) or StepFacts(number, job["name"])
        facts.places = tuple(operation["times"])
        # A step may count other pieces than the order does, such as boxes or the wheels of a cart.
        pieces = operation.get("quantity", quantity) if facts.step and facts.step.pieces else quantity
        done = _pieces_done(facts, pieces, through * pieces / quantity)
        if not has_quantity:
            if done and facts.state != State.FINISHED:
                text = _(
                    "pieces are done, but no column gives the order's quantity, "
                    "so the step is planned in full"
                )
                draft.guesses.note(facts.place, text)
            facts.scrap = None
        else:
            entering = pieces if pieces > quantity else min(pieces, arriving)
            passing = _passing(facts, done or 0, round_pieces(min(pieces, max(entering, done or 0))))
            if facts.scrap is not None:
                facts.scrap = round_pieces(max(0, entering - passing))
            if done is not None:
                _enter_count(facts, done, passing)
            arriving = passing if pieces == quantity else _left_of_order(arriving, pieces, facts.scrap or 0)
            if _is_left(facts.state):
                _apply_count(operation, facts, done, passing if passing < pieces else None)
        if facts.state == State.HELD and not operation.get("actual"):
            operation["on_hold"] = True
        states.append(facts.state)
    return states


def _pieces_done(facts: StepFacts, pieces: float, through: float) -> float | None:
    """Of the step's `pieces`, of which `through` have passed all steps. None if nothing gives a count."""
    done = facts.pieces_done
    if not done and facts.pieces_left is not None:
        done = max(0, pieces - facts.pieces_left - (facts.scrap or 0))
    if done is None and not through:
        return None
    return round_pieces(max(done or 0, through))


def _left_of_order(arriving: float, pieces: float, lost: float) -> float:
    """After a step with a quantity of its own. What it has beyond the order's is there to be lost."""
    spare = max(0, pieces - arriving)
    return round_pieces(max(0, arriving - max(0, lost - spare)))


def _passing(facts: StepFacts, done: float, arriving: float) -> float:
    """The good pieces that will leave a step."""
    if not facts.scrap:
        return arriving
    if facts.state == State.FINISHED and done:
        return min(done, arriving)
    left = round_pieces(max(0, arriving - facts.scrap))
    # More good pieces than that show that the scrap is being made again.
    return arriving if done > left else left


def _enter_count(facts: StepFacts, done: float, passing: float) -> None:
    if done and facts.state in (None, State.OPEN):
        facts.state = State.STARTED
    if facts.state == State.STARTED and done >= passing:
        facts.state = State.FINISHED
    facts.pieces_done = min(done, passing)


def _apply_count(operation: Json, facts: StepFacts, done: float | None, own_quantity: float | None) -> None:
    if own_quantity == 0:
        operation["on_hold"] = True  # all was scrapped, so there is nothing to work on
    elif own_quantity is not None:
        operation["quantity"] = own_quantity
    if done is None:
        return
    if done and (once := facts.step.once if facts.step else {}):
        # With pieces done there is no fixed time, and here the fixed time is the work itself.
        operation.pop("fixed_by_machine", None)
        operation |= (
            {"fixed": max(once.values())} if len(set(once.values())) == 1 else {"fixed_by_machine": once}
        )
    elif any(operation["times"].values()):
        operation["pieces_done"] = facts.pieces_done


def _note_unknown_steps(draft: Draft, name: str, facts: OrderFacts, job: Json) -> None:
    known = set(map(step_key, step_numbers(job["operations"])))
    for key, step in facts.steps.items():
        if key not in known and step.step is None and step.state == State.STARTED:
            draft.guesses.note(step.place, _('"{name}" has no step {step}'), name=name, step=step.number)


def _keep_only(draft: Draft, name: str, operations: list[Json]) -> None:
    if operations:
        draft.jobs[name]["operations"] = operations
    else:
        del draft.jobs[name]


def order_reports(draft: Draft) -> dict[str, OrderReport]:
    """Returns, by name, what the tables said of each order."""

    def state(facts: OrderFacts) -> State | None:
        states = {step.state for step in facts.steps.values()} - {None}
        begun = states & {State.STARTED, State.FINISHED} or facts.pieces_done
        if begun and facts.state in (None, State.OPEN):
            return State.STARTED
        return facts.state or (State.OPEN if states else None)

    return {
        name: OrderReport(
            name,
            state(facts),
            facts.status,
            facts.pieces_done,
            tuple(step.report() for step in facts.steps.values()),
            ("job", name) in draft.routed,
        )
        for name, facts in draft.facts.items()
    }
