"""Reads statuses and pieces done, leaves finished work out of the shop, and reports what was said."""

import re
from dataclasses import replace
from datetime import datetime

from core.formats.guesses import listed
from core.formats.json.text import Json
from core.formats.report import OrderReport, State, StepReport, step_key
from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.export_words import latest, words_of
from core.formats.tables.facts import OrderFacts, StepFacts
from core.formats.tables.readers.parts import step_numbers
from core.formats.tables.roles import PROGRESS
from core.formats.tables.table import Row, Table
from core.formats.tables.values.dates import as_datetime, is_no_date
from core.formats.tables.values.labels import operation_number
from core.formats.tables.values.words import read_state
from core.i18n import _, ngettext

_PROGRESS = frozenset(PROGRESS)
_OF_ORDER = re.compile(r"\b(order|job|wo|mo)\b|订单|工单")


def read_order_state(table: Table, draft: Draft, name: str, rows: list[Row]) -> OrderFacts:
    facts = draft.facts.setdefault(name, OrderFacts())
    columns = [at for at in table.columns("status") if _is_of_order(table, at)]
    if columns:
        state, status = _state(table, draft, rows, columns)
        facts.state, facts.status = (
            latest([each for each in (facts.state, state) if each]),
            status or facts.status,
        )
    if table.kind == "orders":
        facts.pieces_done, facts.pieces_left = (
            _count(table, draft, rows, role) for role in ("done", "remaining")
        )
    return facts


def read_step_facts(table: Table, draft: Draft, rows: list[Row], number: str) -> StepFacts:
    if _PROGRESS.isdisjoint(table.roles):
        return StepFacts(StepReport(number), "")
    columns = [at for at in table.columns("status") if not _is_of_order(table, at)]
    state, status = _state(table, draft, rows, columns)
    start, end = (_moment(table, draft, rows, role) for role in ("actual_start", "actual_end"))
    done, left = (_count(table, draft, rows, role) for role in ("done", "remaining"))
    if end and state is None and done is None and left is None:
        state = State.FINISHED
    elif (start or done) and state in (None, State.OPEN):
        state = State.STARTED
    elif state is None and (
        columns or {"done", "remaining", "actual_start", "actual_end"} & set(table.roles)
    ):
        state = State.OPEN
    named = [cell for row in rows if not is_mark(cell := table.cell(row, "actual_machine"))]
    machine = draft.place_name(named[0]) if named else None
    report = StepReport(number, "", state, status, done, machine, start, end)
    return StepFacts(report, table.place(rows[0]), left)


def read_progress(table: Table, draft: Draft) -> None:
    """A table of its own, with a row for each step of an order."""
    table.require("job", "step")
    name, seen = "", set()
    for row in table.rows:
        name, label = draft.job_name(table.cell(row, "job")) or name, text_of(table.cell(row, "step"))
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
            facts, known = read_step_facts(table, draft, [row], number), steps.get(step_key(number))
            if known:
                facts.step, facts.report = known.step, replace(facts.report, name=known.report.name)
            steps[step_key(number)] = facts


def _is_of_order(table: Table, column: int) -> bool:
    words = words_of(table.headers[column])
    return table.kind == "orders" or bool(_OF_ORDER.search(words) and not re.search(r"\bop|工序", words))


def _state(table: Table, draft: Draft, rows: list[Row], columns: list[int]) -> tuple[State | None, str]:
    said = {
        state: text_of(row.cells[at])
        for row in rows
        for at in columns
        if (state := read_state(table, row, at, draft.guesses))
    }
    state = latest(list(said))
    return state, said[state] if state else ""


def _count(table: Table, draft: Draft, rows: list[Row], role: str) -> int | None:
    if (column := table.column(role)) is None:
        return None
    filled = [row for row in rows if not is_mark(row.cells[column])]
    counts = [table.read(row, column, draft.numbers.count) or 0 for row in filled]
    if len(set(counts) - {0}) > 1:
        table.fail(filled[-1], column, _("another row of the same step holds a different value"))
    if role == "done" and min(counts, default=0) < 0:
        table.fail(filled[0], column, _("the pieces done cannot be negative"))
    return max(0, int(max(counts))) if counts else 0 if role == "done" else None


def _moment(table: Table, draft: Draft, rows: list[Row], role: str) -> datetime | None:
    column = table.column(role)
    for row in rows if column is not None else ():
        assert column is not None
        if not is_mark(row.cells[column]) and not is_no_date(row.cells[column]):
            day = draft.moments.read_past(table, row, column)
            return as_datetime(day) if day else None
    return None


def drop_closed_orders(draft: Draft) -> None:
    closed = [name for name, facts in draft.facts.items() if facts.state and not facts.state.is_planned]
    for name in [name for name in closed if name in draft.jobs]:
        _keep_only(
            draft, name, [step for step in draft.jobs[name].get("operations", ()) if step.get("actual")]
        )
    for state, text in (
        (State.FINISHED, _("These orders are finished, and are left out: {names}")),
        (State.CANCELLED, _("These orders are cancelled, and are left out: {names}")),
        (State.HELD, _("These orders are on hold, and are left out: {names}")),
    ):
        if names := [name for name in closed if draft.facts[name].state == state]:
            draft.guesses.note("", text, names=listed(names))


def apply_progress(draft: Draft) -> None:
    """What has really run in the open shop stays there, whatever the file says."""
    finished, begun, emptied = 0, 0, []
    for name, facts in draft.facts.items():
        if (job := draft.jobs.get(name)) is None or (facts.state and not facts.state.is_planned):
            continue
        kept, held = [], False
        for number, operation in zip(step_numbers(job["operations"]), job["operations"], strict=True):
            state = _settle_step(draft, job, facts, number, operation)
            held |= state == State.HELD
            if operation.get("actual") or ((state is None or state.is_planned) and not held):
                kept.append((number, operation))
                begun += bool(state == State.STARTED and operation.get("pieces_done"))
        finished += len(job["operations"]) - len(kept) if not held else 0
        if held:
            draft.guesses.note(
                _('Job "{name}"').format(name=name),
                _("a step is on hold, so it and those after it are left out"),
            )
        if len(kept) < len(job["operations"]):
            _keep_only(draft, name, [operation | {"step_number": number} for number, operation in kept])
        if not kept:
            facts.state = State.HELD if held else State.FINISHED
            emptied += [] if held else [name]
        _note_unknown_steps(draft, name, facts, job)
    if finished:
        text = ngettext(
            "{count} step is finished or cancelled, and is left out.",
            "{count} steps are finished or cancelled, and are left out.",
            finished,
        )
        draft.guesses.note("", text, count=finished)
    if begun:
        text = ngettext(
            "{count} step is begun, and needs only its remaining pieces and no setup.",
            "{count} steps are begun, and need only their remaining pieces and no setup.",
            begun,
        )
        draft.guesses.note("", text, count=begun)
    if emptied:
        draft.guesses.note(
            "", _("These orders are finished, and are left out: {names}"), names=listed(emptied)
        )


def _settle_step(draft: Draft, job: Json, order: OrderFacts, number: str, operation: Json) -> State | None:
    facts, quantity = order.steps.get(step_key(number)), job.get("quantity", 1)
    report, step = facts.report if facts else StepReport(number), facts.step if facts else None
    pieces = step.pieces if step and step.pieces else quantity
    done, left = report.pieces_done, facts.pieces_left if facts else None
    done = done if left is None or done else max(0, int(pieces - left))
    through = order.pieces_done or (0 if order.pieces_left is None else max(0, quantity - order.pieces_left))
    if done is None and not through:
        return report.state
    if (
        (done or through)
        and "quantity" not in job
        and job["name"] not in draft.former_parts
        and not draft.own
    ):
        if report.state != State.FINISHED:
            text = _(
                "pieces are done, but no column gives the order's quantity, so the step is planned in full"
            )
            draft.guesses.note(facts.place if facts else job["name"], text)
        return report.state
    share = max(int((done or 0) * quantity / pieces), through)
    state = report.state if not share or (report.state and not report.state.is_planned) else State.STARTED
    state = State.FINISHED if state == State.STARTED and share >= quantity else state
    if facts:
        facts.report = replace(report, state=state, pieces_done=share)
    if state is None or state.is_planned:
        if share and (once := step.once if step else {}):
            # With pieces done there is no fixed time, and here the fixed time is the work itself.
            operation.pop("fixed_by_machine", None)
            operation |= (
                {"fixed": max(once.values())} if len(set(once.values())) == 1 else {"fixed_by_machine": once}
            )
        elif any(operation["times"].values()):
            operation["pieces_done"] = share
    return state


def _note_unknown_steps(draft: Draft, name: str, facts: OrderFacts, job: Json) -> None:
    known = set(map(step_key, step_numbers(job["operations"])))
    for key, step in facts.steps.items():
        if key not in known and step.step is None and step.report.state == State.STARTED:
            draft.guesses.note(
                step.place, _('"{name}" has no step {step}'), name=name, step=step.report.number
            )


def _keep_only(draft: Draft, name: str, operations: list[Json]) -> None:
    if operations:
        draft.jobs[name]["operations"] = operations
    else:
        del draft.jobs[name]


def order_reports(draft: Draft) -> dict[str, OrderReport]:
    def state(facts: OrderFacts) -> State | None:
        states = {step.report.state for step in facts.steps.values()} - {None}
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
            tuple(step.report for step in facts.steps.values()),
            ("job", name) in draft.routed,
        )
        for name, facts in draft.facts.items()
    }
