"""What the last export said, in short. A value that it still says is not copied over one typed by hand."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from hashlib import sha256
from typing import TYPE_CHECKING

from core.formats.report import ExportReport, step_key
from core.model.instance import Instance, Job, Operation
from core.model.project import Project

if TYPE_CHECKING:
    from core.formats.importer import Reading

OrderDigests = Mapping[str, str]
"""By the name of an order's field, or by a step's label."""

ORDER_FIELDS = ("quantity", "release", "due", "weight", "family", "customer")
STEP_FIELDS = ("name", "times", "per", "fixed", "fixed_by_machine")
OPTIONAL_STEP_FIELDS = ("wait", "tool", "by_worker", "after")
WITHDRAWN = "withdrawn"
"""Stands for an order that an export took out of the plan, and a later one may bring back."""
UNPLACED = "unplaced"
"""The present at which an order had a started step for which no machine could be told."""
_STEP = "step "


def with_digests(project: Project, reading: "Reading") -> Project:
    """The product's own workbook is no export: what it holds was typed."""
    if reading.instance is None or all(table.own for table in reading.tables):
        return project
    instance, report = reading.instance, reading.report
    new = {job.name: order_digests(job, report) for job in instance.jobs if job.name in report.orders}
    return replace(project, export_digests={**project.export_digests, **new}) if new else project


def without_values(project: Project, orders: Iterable[str]) -> Project:
    """For orders whose data has been replaced, not typed. The next export holds for all of it."""
    known = project.export_digests
    blank = {name: dict.fromkeys(known[name], "") for name in orders if name in known}
    return replace(project, export_digests={**known, **blank})


def within(known: Mapping[str, OrderDigests], instance: Instance) -> Mapping[str, OrderDigests]:
    """For a return to older data, of which they still tell only which orders came from an export."""
    orders = {job.lot_of or job.name for job in instance.jobs}
    return {
        name: {WITHDRAWN: ""} if WITHDRAWN in own else {} for name, own in known.items() if name in orders
    }


def order_digests(job: Job, report: ExportReport) -> OrderDigests:
    fields = {name: digest(getattr(job, name)) for name in ORDER_FIELDS if name in report.order_fields}
    steps = {
        label: step_digest(step, report) for step in job.operations if (label := step_label(step, report))
    }
    return fields | steps


def step_label(step: Operation, report: ExportReport) -> str:
    """Empty for a step that goes only by its position."""
    is_numbered = step.number and (
        not step.name or "number" in report.step_fields or "times" not in report.step_fields
    )
    key = step_key(step.number) if is_numbered else step.name
    return key and _STEP + key


def knows_step(digests: OrderDigests, step: Operation) -> bool:
    return any(_STEP + key in digests for key in (step.number and step_key(step.number), step.name))


def knows_steps(digests: OrderDigests) -> bool:
    return any(key.startswith(_STEP) for key in digests)


def step_fields(report: ExportReport) -> list[str]:
    """Those of a routing's fields that the export gives."""
    return [*STEP_FIELDS, *(name for name in OPTIONAL_STEP_FIELDS if name in report.step_fields)]


def step_digest(step: Operation, report: ExportReport) -> str:
    return digest([getattr(step, name) for name in step_fields(report)])


def digest(value: object) -> str:
    return sha256(repr(_plain(value)).encode()).hexdigest()[:8]


def _plain(value: object) -> object:
    """The same for 2 and 2.0, and for a map in any order."""
    if isinstance(value, Mapping):
        return sorted((key, _plain(item)) for key, item in value.items())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return float(value) if isinstance(value, int) else value
