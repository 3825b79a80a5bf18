"""The orders: a job a row."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import attrgetter, countOf
from typing import Any

from core.analysis.order_states import state_of_cancelled
from core.formats.sheets.cells import is_mark
from core.formats.text.dates import DAY_START, DUE_TIME
from core.i18n import N_, _
from core.model.instance import Instance, Job, Moment, Part
from core.model.precedence import awaited_by
from core.model.ticks import format_units, in_proportion
from fjsp_desktop.common.moments import format_moment, parse_moment, parse_number
from fjsp_desktop.editors.changes.orders import (
    has_begun,
    order_of,
    redirect_trips,
    rename_job_references,
    routing_of,
    under_new_names,
    with_components_for_copies,
    without_order_data,
)
from fjsp_desktop.editors.changes.side_effects import released_jobs
from fjsp_desktop.editors.sheets.folded_jobs import FoldedJobs
from fjsp_desktop.editors.sheets.lists import format_names, parse_names
from fjsp_desktop.editors.sheets.named import (
    Entry,
    NamedSheet,
    entries,
    field,
    name_field,
    names_field,
    optional_number,
    optional_text,
    require_distinct,
)
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Path, Refusal, Rows, row_under
from fjsp_desktop.editors.sheets.steps import NO_OPERATION

_PLAIN = Job("", ())


class Jobs(NamedSheet[Job]):
    """The table of orders. It has a column for a rule only if a job uses that, or all options are shown."""

    add_text = N_("Add job")

    def __init__(
        self,
        instance: Instance,
        everything: bool = False,
        titles: Sequence[str] = (),
        unfolded: Collection[str] = (),
    ) -> None:
        """`titles` are those of further text columns, besides the ones that the jobs fill.

        `unfolded` are the orders whose components have rows.
        """
        self.unfolded = unfolded
        self.folds = FoldedJobs(instance.jobs, unfolded)
        owners = {job.name: job.made_for for job in instance.jobs if job.made_for}

        def used(name: Any) -> bool:
            if name == "after":
                return any(owners.get(other) != job.order for job in instance.jobs for other in job.after)
            return countOf(map(attrgetter(name), instance.jobs), getattr(_PLAIN, name)) < len(instance.jobs)

        has_families = any(machine.setups or machine.capacity for machine in instance.machines)
        always = {"part": bool(instance.parts), "family": has_families}
        columns = [name_field(_("Job"))] + [
            column
            for column in _order_columns(instance, owners)
            if everything or always.get(str(column.key[0])) or used(column.key[0])
        ]
        if used("per_trip") or (everything and instance.transport):
            hint = _("The pieces that an AGV carries at once. Empty means all of them.")
            columns.append(optional_number("per_trip", _("Pieces per AGV load"), hint))
        if everything and (owners or any(part.components for part in instance.parts)):
            hint = _("The order that this component is made for. Its quantity follows that order's.")
            columns.append(optional_text("made_for", _("Made for"), hint=hint))
        if used("components_by_hand"):
            hint = _(
                "Their quantities no longer follow the order's. Remove one from this list to order it in "
                "full again."
            )
            parts = [part.name for part in instance.parts]
            columns.append(names_field("components_by_hand", _("Components changed by hand"), parts, hint))
        if used("lot_of"):
            hint = _("The order that this job is a lot of.")
            columns.append(optional_text("lot_of", _("Lot of"), hint=hint))
        filled = (title for job in instance.jobs for title in job.details)
        columns += map(_detail_column, dict.fromkeys([*filled, *titles]))
        if used("location"):
            places = instance.transport.places if instance.transport else ()
            columns.append(optional_text("location", _("Location"), choices=places))
        if used("cancelled"):
            columns.append(Column(("cancelled",), _("Status"), _status, None))
        steps = Column[Entry[Job]](("operations",), _("Operations"), _step_count, None, kind=Kind.NUMBER)
        super().__init__(instance, entries(self.folds.shown), [*columns, steps])

    def find(self, path: Path) -> tuple[int, Path] | None:
        """Finds a job's row. A problem with a component that is folded away is marked on its order."""
        at, rest = row_under(path, "jobs") or (len(self.instance.jobs), ())
        if at >= len(self.instance.jobs):
            return None
        name = self.instance.jobs[at].name
        return self._row_of[name if name in self._row_of else self.folds.tops[name]], rest

    @cached_property
    def _row_of(self) -> dict[str, int]:
        orders = {job.order: row for row, job in enumerate(self.folds.shown)}
        return orders | {job.name: row for row, job in enumerate(self.folds.shown)}

    @cached_property
    def _before(self) -> list[str]:
        return [job.name for job in self.instance.jobs]

    @cached_property
    def _names(self) -> frozenset[str]:
        """The names in use. A split order's is among them, since its components are made for it."""
        return frozenset(name for job in self.instance.jobs for name in (job.name, job.order))

    def row_title(self, row: int) -> str:
        return self.folds.titles[row]

    def shaded(self, row: int) -> bool:
        return self.rows[row].item.name in self.folds.tops

    def duplicate(self, chosen: list[int]) -> Rows:
        """Copies the chosen orders.

        A copy gets components of its own, so chosen components are passed over.
        """
        jobs = [self.rows[row].item for row in chosen]
        awaited = {name for job in jobs for name in awaited_by(job)}
        shop, _rows = super().duplicate(
            [row for row in chosen if self.rows[row].source not in awaited] or chosen
        )
        return shop, self._rows_in(shop, {job.name for job in shop.jobs} - self._names) or chosen

    def move(self, chosen: list[int], step: int) -> Rows:
        """Moves orders as a whole, each with its components."""
        moving = {self.rows[row].item.name for row in chosen}
        folded = Jobs(self.instance)
        orders = folded._rows_in(self.instance, moving)
        shop = super(Jobs, folded).move(orders, step)[0] if orders else self.instance
        return shop, self._rows_in(shop, moving)

    def _rows_in(self, shop: Instance, names: set[str]) -> list[int]:
        return [
            row for row, job in enumerate(FoldedJobs(shop.jobs, self.unfolded).shown) if job.name in names
        ]

    def blank(self, rows: list[Entry[Job]], position: int) -> Entry[Job]:
        return Entry(Job(self.unused_name("J", rows), (NO_OPERATION,)))

    def copies(self, originals: list[Entry[Job]]) -> list[Entry[Job]]:
        return [
            entry.changed(
                operations=without_order_data(entry.item.operations), cancelled=False, location=None
            )
            for entry in super().copies(originals)
        ]

    def build(self, rows: list[Entry[Job]]) -> Instance:
        rows = self.folds.with_hidden(rows)
        names = self.new_names(rows)
        typed_names = [row.item.name for row in rows if row.item.name != row.source and not row.item.lot_of]
        require_distinct([*typed_names, *{row.item.lot_of for row in rows if row.item.lot_of}])
        before = {job.name: job for job in self.instance.jobs}
        parts = {part.name: part for part in self.instance.parts}
        jobs = []
        typed = {}
        for entry in rows:
            job = entry.item
            old = before.get(entry.source or "", _PLAIN)
            if job.part and job.part != old.part:
                job = self._with_part(job, old, parts)
            if entry.source and job.quantity != old.quantity:
                job = self._with_steps_in_proportion(job, old.quantity)
            if entry.item.after != old.after:
                typed[job.name] = job.after
            jobs.append(job)
        trips = redirect_trips(
            self.instance, lambda job, step: (new, step) if (new := names.get(job, job)) else None
        )
        self.warnings += released_jobs([job for job in jobs if job.name not in typed], names)
        shop = replace(self.instance, jobs=tuple(jobs), parts=tuple(parts.values()), fixed_trips=trips)
        shop = rename_job_references(shop, names)
        # A list that was pasted along with new names means those names already.
        jobs = [replace(job, after=typed[job.name]) if job.name in typed else job for job in shop.jobs]
        originals = {row.item.name: before[row.source] for row in rows if row.is_copy and row.source}
        shop = with_components_for_copies(replace(shop, jobs=tuple(jobs)), originals)
        return self.with_components(under_new_names(self.instance, names), shop)

    def _with_steps_in_proportion(self, job: Job, former: float) -> Job:
        """Scales the steps' own quantities, which would otherwise keep the order at its former size."""
        if min(job.quantity, former) <= 0 or not any(step.quantity for step in job.operations):
            return job
        steps = [
            replace(step, quantity=in_proportion(step.quantity, job.quantity, former))
            if step.quantity and not step.actual
            else step
            for step in job.operations
        ]
        self.warnings.append(
            _("The step quantities of {job} were changed in proportion.").format(job=job.name)
        )
        return replace(job, operations=tuple(steps))

    def _with_part(self, job: Job, old: Job, parts: dict[str, Part]) -> Job:
        """Gives the job its new part's routing.

        A part that is not known yet is made from the job's routing.
        """
        assert job.part
        if job.part not in parts:
            parts[job.part] = Part(job.part, routing_of(job.operations), family=job.family)
            if any(step.quantity for step in job.operations):
                self.warnings.append(_("A part has no step quantities, so check its times."))
            return job
        if has_begun(old, self.instance):
            raise Refusal(_('Job "{job}" has begun, so it cannot take another routing.').format(job=job.name))
        order = order_of(job, parts[job.part])
        return order if job.family == old.family else replace(order, family=job.family)


def families(instance: Instance) -> list[str]:
    """Returns the families that jobs, parts and steps name, in alphabetical order."""
    named = [job.family for job in instance.jobs] + [part.family for part in instance.parts]
    named += [step.family for job in instance.jobs for step in job.operations if step.family]
    return sorted({family for family in named if family})


def _order_columns(instance: Instance, owners: Mapping[str, str]) -> list[Column[Entry[Job]]]:
    def moment(name: str, title: str, blank: Moment | None, hint: str) -> Column[Entry[Job]]:
        return field(
            name,
            title,
            lambda value: "" if value == blank else format_moment(value, instance),
            lambda text: (
                blank if is_mark(text) else parse_moment(text, DUE_TIME if name == "due" else DAY_START)
            ),
            Kind.MOMENT,
            hint=hint,
        )

    def number(name: str, title: str, hint: str) -> Column[Entry[Job]]:
        return field(
            name,
            title,
            format_units,
            lambda text: 1 if is_mark(text) else parse_number(text),
            Kind.NUMBER,
            hint=hint,
        )

    part_hint = _("The job takes this part's routing. A new name makes a part from the job's routing.")
    family_hint = _("Setups are needed between jobs of different families.")
    return [
        optional_text("part", _("Part"), hint=part_hint, choices=[part.name for part in instance.parts]),
        number("quantity", _("Quantity"), _("Times per piece are multiplied by this.")),
        moment("due", _("Due"), None, _("When the job should be complete.")),
        moment("release", _("Release"), 0, _("The earliest time at which the job may start.")),
        number(
            "weight",
            _("Priority"),
            _("How much being on time matters. 1 is normal; at 3, an hour late counts as three."),
        ),
        optional_text("family", _("Family"), hint=family_hint, choices=families(instance)),
        _after_column(instance, owners),
        field("customer", _("Customer"), str, str),
    ]


def _after_column(instance: Instance, owners: Mapping[str, str]) -> Column[Entry[Job]]:
    """Returns the column "Waits for". It hides an order's own components, whose orders `owners` gives."""
    known = [job.name for job in instance.jobs]

    def read(entry: Entry[Job]) -> str:
        return format_names([name for name in entry.item.after if owners.get(name) != entry.item.order])

    def write(entry: Entry[Job], text: str) -> Entry[Job]:
        own = [name for name in entry.item.after if owners.get(name) == entry.item.order]
        return entry.changed(after=tuple(dict.fromkeys((*own, *parse_names(text, known)))))

    hint = _("Jobs, such as an assembly's components, that must be complete before this one starts.")
    return Column(("after",), _("Waits for"), read, write, kind=Kind.NAMES, hint=hint, choices=known)


def _detail_column(title: str) -> Column[Entry[Job]]:
    def write(entry: Entry[Job], text: str) -> Entry[Job]:
        details = {**entry.item.details, title: text}
        return entry.changed(details={key: value for key, value in details.items() if value})

    return Column(("details", title), title, lambda entry: entry.item.details.get(title, ""), write)


def _status(entry: Entry[Job]) -> str:
    return state_of_cancelled(entry.item).title if entry.item.cancelled else ""


def _step_count(entry: Entry[Job]) -> str:
    return str(len(entry.item.operations))
