"""Pieces that were lost at a step, and are missing from all later ones."""

from collections.abc import Mapping
from dataclasses import replace

from core.formats.report import OrderReport, is_before, step_key
from core.i18n import _
from core.model.instance import Job
from core.model.news import News, Topic
from core.update.orders import key_of


def scrap_of(order: OrderReport) -> dict[str, float]:
    """Returns the pieces lost at each step that lost any."""
    return {step_key(step.number): step.scrap for step in order.steps if step.scrap}


def earlier_scrap(order: OrderReport, known: Mapping[str, float]) -> dict[str, float]:
    """Returns the part of the `known` scrap for which today's export gives no figure."""
    told = {step_key(step.number) for step in order.steps if step.scrap is not None}
    return {number: lost for number, lost in known.items() if number not in told}


def less_scrap(job: Job, scrap: Mapping[str, float]) -> Job:
    """Returns the job with these pieces taken off the steps that lost them, and off all later ones."""
    if not scrap:
        return job
    steps = []
    for step in job.operations:
        lost = sum(pieces for number, pieces in scrap.items() if not is_before(key_of(step), number))
        left = round(job.quantity_of(step) - lost, 3)
        if left <= 0:
            steps.append(replace(step, on_hold=True))
        else:
            steps.append(replace(step, quantity=left) if lost else step)
    return replace(job, operations=tuple(steps))


def shortage_news(name: str, quantity: float, scrap: Mapping[str, float]) -> News:
    """Says by how many pieces an order for `quantity` will be short."""
    lost = round(sum(scrap.values()), 3)
    text = _(
        "{lost:,} of {quantity:,} were scrapped at operation {steps}, so the order will be {lost:,} short."
    )
    return News(Topic.SHORT, name, text.format(lost=lost, quantity=quantity, steps=", ".join(scrap)))
