"""A shop's size, its work and one order worked out, for checking an import at a glance."""

from collections import Counter
from collections.abc import Collection

from core.i18n import _, ngettext
from core.model.capabilities import Capabilities
from core.model.components import without_components
from core.model.instance import SECONDS_PER_UNIT, Instance, Job, Machine, Operation
from core.model.ticks import format_piece_time, format_units, to_units

_MOST_STEPS = 6
_MOST_CANDIDATES = 500


def summary(instance: Instance, with_parts: bool = True) -> str:
    """Counts the shop's jobs, operations, machines and so on, in one line."""
    jobs = len(without_components(instance.jobs))
    components = len(instance.jobs) - jobs
    parts = len(instance.parts) if with_parts else 0
    machines = len(instance.machines)
    operations = sum(len(job.operations) for job in instance.jobs)
    places = len(instance.transport.places) if instance.transport else 0
    centres = len({machine.centre for machine in instance.machines} - {None})
    workers = len(instance.workers)
    tools = len(instance.tools)
    counts = [
        (jobs, ngettext("{count} job", "{count} jobs", jobs)),
        (components, ngettext("{count} component order", "{count} component orders", components)),
        (operations, ngettext("{count} operation", "{count} operations", operations)),
        (machines, ngettext("{count} machine", "{count} machines", machines)),
        (centres, ngettext("{count} work centre", "{count} work centres", centres)),
        (workers, ngettext("{count} worker", "{count} workers", workers)),
        (tools, ngettext("{count} tool", "{count} tools", tools)),
        (parts, ngettext("{count} part", "{count} parts", parts)),
        (places, ngettext("travel times for {count} place", "travel times for {count} places", places)),
    ]
    return _(", ").join(text.format(count=count) for count, text in counts if count)


def outcome(instance: Instance) -> str:
    """Describes the shop's size and work, which a planner knows well enough to see a wrong reading."""
    shop = Capabilities(instance)
    loads = Counter[str]()
    outside = 0
    total = 0
    for job in instance.jobs:
        for operation in job.operations:
            if lengths := _shares(shop, job, operation):
                inside = [machine for machine in lengths if not shop.machines[machine].unlimited]
                if inside:
                    total += min(lengths.values())
                else:
                    outside += 1
                # Which machine does a step is for the plan to say, so its choices share it evenly.
                loads.update({machine: lengths[machine] // len(lengths) for machine in inside})
    if not total:
        return summary(instance)
    busiest = max(loads, key=loads.__getitem__)
    text = _("{contents}, {work} of work; the busiest is {machine} with about {load}").format(
        contents=summary(instance, with_parts=False),
        work=_span(instance, total),
        machine=busiest,
        load=_span(instance, loads[busiest]),
    )
    sent_out = ngettext("{count} step is done outside", "{count} steps are done outside", outside)
    return _("; ").join([text, sent_out.format(count=outside)]) if outside else text


def worked_example(instance: Instance, names: Collection[str] = ()) -> list[str]:
    """Works out each step's length for one order: the most telling among `names`, or else among all."""
    jobs = [job for job in instance.jobs if job.name in names] or instance.jobs
    if not jobs:
        return []
    job = max(jobs[:_MOST_CANDIDATES], key=_interest)
    shop = Capabilities(instance)
    title = ngettext("{name}, {count} piece:", "{name}, {count} pieces:", 1 if job.quantity == 1 else 2)
    lines = [title.format(name=job.name, count=format_units(job.quantity))]
    for position, operation in enumerate(job.operations[:_MOST_STEPS], 1):
        if lengths := _lengths(shop, job, operation):
            step = " ".join(filter(None, (operation.number or str(position), operation.name)))
            lines.append(
                _step_sum(
                    instance, job, operation, step, shop.machines[min(lengths, key=lengths.__getitem__)]
                )
            )
    if (more := len(job.operations) - _MOST_STEPS) > 0:
        lines.append(ngettext("…and {count} more.", "…and {count} more.", more).format(count=more))
    return lines


def _interest(job: Job) -> tuple[bool, ...]:
    steps = job.operations
    return (
        job.quantity > 1,
        any(step.pieces_done for step in steps),
        any(step.fixed for step in steps),
        len(steps) > 1,
    )


def _lengths(shop: Capabilities, job: Job, operation: Operation) -> dict[str, int]:
    if operation.actual and operation.actual.end is not None:
        return {}
    try:
        return {
            machine: shop.work(job, operation, machine).length for machine in shop.machines_for(operation)
        }
    except (ArithmeticError, ValueError):
        return {}  # a half-typed step of the open shop


def _shares(shop: Capabilities, job: Job, operation: Operation) -> dict[str, int]:
    """Its lengths. In an oven it counts only for the part of a load that it fills."""
    lengths = _lengths(shop, job, operation)
    for oven in lengths.keys() & shop.ovens.keys():
        if shop.ovens[oven] > 0:
            lengths[oven] = round(lengths[oven] * operation.size / shop.ovens[oven])
    return lengths


def _step_sum(instance: Instance, job: Job, operation: Operation, step: str, machine: Machine) -> str:
    place = machine.name if machine.name in operation.times or not machine.centre else machine.centre
    time = operation.times[place]
    fixed = to_units(operation.fixed_on(machine.name, machine.centre))
    quantity = job.quantity_of(operation)
    pieces = format_units(quantity - operation.pieces_done)
    length = operation.length(machine.name, job.quantity, centre=machine.centre)
    terms = [format_units(fixed)] if fixed else []
    if time:
        each = format_piece_time(time) + (f" / {operation.per}" if operation.per > 1 else "")
        terms.append(f"{pieces} × {each}" if quantity != 1 or operation.per > 1 else each)
    whole = f"{format_units(to_units(length))} {instance.time_unit}"
    worked = (
        whole if [format_units(to_units(length))] == terms or not terms else f"{' + '.join(terms)} = {whole}"
    )
    parts = [_("{step} on {machine}: {sum}").format(step=step, machine=place, sum=worked)]
    if operation.pieces_done:
        done = format_units(operation.pieces_done)
        parts.append(_("{done} of {count} done").format(done=done, count=format_units(quantity)))
    if operation.whole_cycles:
        parts.append(_("in whole cycles"))
    if machine.unlimited:
        parts.append(_("outside"))
    if operation.wait:
        wait = f"{format_units(operation.wait)} {instance.time_unit}"
        parts.append(_("then a wait of {time}").format(time=wait))
    return _(", ").join(parts)


def _span(instance: Instance, ticks: int) -> str:
    hours = to_units(ticks) * SECONDS_PER_UNIT.get(instance.time_unit, 60) / 3600
    if hours >= 10:
        return f"{hours:,.0f} h"
    return f"{format_units(round(to_units(ticks), 1) or to_units(ticks))} {instance.time_unit}"
