"""What waits for what: predecessors among a job's steps, components and parent orders."""

from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise, product

from core.formats.guesses import listed
from core.formats.json.text import Json
from core.formats.report import State, step_key
from core.formats.sheets.cells import fold, is_mark, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.facts import ReadRouting, ReadStep
from core.formats.tables.matching.column_questions import ColumnQuestion, ask_or_fail
from core.formats.tables.readers.parts import step_numbers
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import natural_order, operation_number
from core.formats.tables.values.lists import names_in
from core.i18n import _


def link_steps(table: Table, draft: Draft, routings: list[ReadRouting]) -> None:
    """Puts each routing's steps in an order that keeps their predecessors, and links them to other jobs."""
    columns = [*table.columns("after"), *table.columns("next")]
    if not columns:
        return
    jobs = {fold(name): name for name in (*draft.jobs, *(routing.name for routing in routings))}
    labels = [fold(step.label) for routing in routings for step in routing.steps]
    # Where the steps are numbered through all jobs, a job's last step stands for the job.
    unique = len(set(labels)) == len(labels)
    lasts = {fold(r.steps[-1].label): r.name for r in routings if r.steps} if unique else {}
    foreign = set(labels) if unique else set()
    for routing in routings:
        own = {} if table.own else _references(table, routing.steps)
        before: dict[int, set[int]] = {at: set() for at in range(len(routing.steps))}
        for at, step in enumerate(routing.steps):
            if "after" in table.roles:
                step.operation["after"] = []
            for row, column in product(step.rows, columns):
                is_after = table.roles[column] == "after"
                cell = row.cells[column]
                names = [cell] if cell in draft.jobs else names_in(cell)
                for name in names:
                    key = fold(text_of(name))
                    if others := own.get(key) or own.get(step_key(operation_number(key) or key)):
                        for other in others - {at}:
                            before[at if is_after else other].add(other if is_after else at)
                    elif is_after and (table.own or key in jobs or key in lasts):
                        job = draft.job_name(name) if table.own else jobs.get(key) or lasts[key]
                        if job not in step.operation["after"]:
                            step.operation["after"].append(job)
                    elif is_after and key in draft.left_out.faulty:
                        table.fail(
                            row, None, _('this order waits for "{name}", which is set aside'), name=name
                        )
                    elif key in foreign or not _is_gone(key, routing):
                        why = _('"{text}" is neither a step of this job nor an order').format(text=key[:60])
                        ask_or_fail(table, draft.guesses, ColumnQuestion(column, why, ()), row)
        _order_steps(table, draft, routing, before)


def _references(table: Table, steps: list[ReadStep]) -> dict[str, set[int]]:
    """Each way in which a cell may name a step: by its number, or else by its name or machine."""
    by_words: dict[str, set[int]] = {}
    by_number: dict[str, set[int]] = {}
    for at, step in enumerate(steps):
        by_number.setdefault(step_key(operation_number(step.label) or fold(step.label)), set()).add(at)
        for word in (step.operation.get("name", ""), text_of(table.cell(step.rows[0], "machine"))):
            if not word.isdecimal():
                by_words.setdefault(fold(word), set()).add(at)
    return {word: found for word, found in by_words.items() if len(found) == 1} | by_number


def _is_gone(name: str, routing: ReadRouting) -> bool:
    """Whether it marks "none", or numbers a finished step that the export no longer lists."""
    first = min(natural_order(each.label) for each in routing.steps)
    return name in ("0", "-1", "start", "end") or (name.isdecimal() and natural_order(name) < first)


def _order_steps(table: Table, draft: Draft, routing: ReadRouting, before: dict[int, set[int]]) -> None:
    sorter = TopologicalSorter(before)
    ready = list[int]()
    order = []
    try:
        sorter.prepare()
    except CycleError:
        cause = _('the steps of "{name}" wait for each other in a circle')
        table.fail(routing.steps[0].rows[0], None, cause, name=routing.name)
        return
    while sorter.is_active():
        for at in sorter.get_ready():
            heappush(ready, at)
        order.append(heappop(ready))
        sorter.done(order[-1])
    if order != sorted(order):
        draft.guesses.note(table.place(), _("steps are put after their predecessors, whatever their numbers"))
    if any(before.values()) and any(a not in before[b] for a, b in pairwise(order)):
        text = _("steps of one job that could run side by side are planned one after the other")
        draft.guesses.note(table.place(), text)
    routing.steps = [routing.steps[at] for at in order]


def read_order_links(table: Table, draft: Draft) -> None:
    """Reads which orders wait for which. All must be known by now, as a name may hold a comma."""
    rows = [(name, row) for name, row in draft.order_rows.get(table.name, ()) if name in draft.jobs]
    for name, row in rows:
        if table.kind == "orders" and (cell := table.cell(row, "after")) != "":
            names = [cell] if draft.job_name(cell) in draft.jobs else names_in(cell)
            draft.jobs[name]["after"] = list(dict.fromkeys(map(draft.job_name, names)))
    if (parent := table.column("parent")) is None:
        return
    unknown = []
    for name, row in rows:
        owner = draft.job_name(table.cell(row, "parent"))
        if owner in draft.jobs and owner != name:
            waiting = _waiting_record(table, draft.jobs[owner], row)
            waiting["after"] = list(dict.fromkeys([*waiting.get("after", ()), name]))
        elif owner not in draft.facts and owner != "0" and not is_mark(owner):
            unknown.append(owner)
    if unknown:
        text = _("these parent orders are not in the plan, so nothing waits for their components: {names}")
        draft.guesses.note(table.place(None, parent), text, names=listed(list(dict.fromkeys(unknown))))


def set_waiting_orders_aside(table: Table, draft: Draft) -> None:
    """Fails each order that waits for one that was set aside, as it cannot be planned without it."""
    faulty = draft.left_out.faulty
    if not faulty:
        return
    lacking = {
        fold(text_of(table.cell(row, "parent"))): name
        for row in table.rows
        if fold(name := table.owners.get(row.number, "")) in faulty
    }
    for name, row in draft.order_rows.get(table.name, ()):
        waited_for = [*names_in(table.cell(row, "after")), lacking.get(fold(name), "")]
        if component := next((each for each in waited_for if fold(each) in faulty), None):
            table.fail(row, None, _('this order waits for "{name}", which is set aside'), name=component)


def _waiting_record(table: Table, parent: Json, row: Row) -> Json:
    """The parent's step that needs the component, or else the whole parent."""
    label = text_of(table.cell(row, "parent_step"))
    steps = dict(zip(map(step_key, step_numbers(parent["operations"])), parent["operations"], strict=True))
    found: Json = steps.get(step_key(operation_number(label) or label), parent) if label else parent
    return found


def release_from_absent_orders(draft: Draft) -> None:
    """Drops each link to an order that is finished or not listed."""
    unknown = []
    for job in draft.jobs.values():
        for record in (job, *job["operations"]):
            absent = [name for name in record.get("after") or () if name not in draft.jobs]
            if absent and not draft.own:
                record["after"] = [name for name in record["after"] if name not in absent]
                unknown += [
                    n for n in absent if n not in draft.facts or draft.facts[n].state != State.FINISHED
                ]
    if unknown:
        text = _("Other orders wait for these, which are not in the plan and so count as complete: {names}")
        draft.guesses.note("", text, names=listed(list(dict.fromkeys(unknown))))
