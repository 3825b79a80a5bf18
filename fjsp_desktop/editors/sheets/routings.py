"""The routings of jobs, and of parts: an operation a row."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from core.i18n import N_, _
from core.model import kinds
from core.model.changes.centres import machines_and_centres
from core.model.instance import Instance, Job, Operation, Part
from core.model.wording import some_names
from fjsp_desktop.editors.changes.orders import (
    apply_part_changes,
    redirect_trips,
    rename_job_references,
    under_new_names,
    with_components_for_copies,
    without_order_data,
)
from fjsp_desktop.editors.changes.side_effects import released_jobs
from fjsp_desktop.editors.sheets.named import copy_name, fresh_name
from fjsp_desktop.editors.sheets.routing_columns import routing_columns
from fjsp_desktop.editors.sheets.sheet import Column, Path, Rows, Sheet, row_under
from fjsp_desktop.editors.sheets.steps import NO_OPERATION, Regrouped, Step, Steps, regroup


class RoutingSheet(Sheet[Step]):
    """A table of steps, whose owners are jobs or parts.

    Rows with the same name in the first column make one routing, in the order in which they stand.
    """

    add_text = N_("Add step")
    key: ClassVar[str]
    letter: ClassVar[str]
    owner_type: ClassVar[type[Job] | type[Part]]

    def __init__(self, instance: Instance, title: str, everything: bool, as_list: bool) -> None:
        self.owners = getattr(instance, self.key)
        self.as_list = as_list
        columns = routing_columns(
            instance, self.owners, of_jobs=self.owner_type is Job, everything=everything, as_list=as_list
        )
        rows = Steps(self.owners)
        self._first_rows = rows.first_rows
        hint = _("Rows with the same name make one routing. A new name renames all of them.")
        name = Column[Step](
            ("owner",),
            title,
            lambda step: step.owner,
            lambda step, text: step._replace(owner=text),
            hint=hint,
        )
        super().__init__(instance, rows, [name, *columns])

    def row_name(self, row: int) -> str:
        return f"{self.rows[row].owner} · {self.rows[row].number}"

    def row_number(self, row: int) -> int:
        return self.rows[row].number

    def continues(self, row: int) -> bool:
        return self.rows[row].number > 1

    def shaded(self, row: int) -> bool:
        return (self.rows[row].source or 0) % 2 == 1

    def find(self, path: Path) -> tuple[int, Path] | None:
        owner, rest = row_under(path, self.key) or (len(self.owners), ())
        if owner >= len(self.owners) or rest[:1] != ("operations",):
            return None
        step, rest = row_under(rest, "operations") or (0, ())
        if self.as_list and rest[:1] == ("times",) and rest[-1] in machines_and_centres(self.instance):
            rest = ("time",)
        return self._first_rows[owner] + step, rest

    def with_step(self, row: int, operation: Operation) -> Instance:
        """Returns the shop with this operation in place of the one in `row`."""
        rows = list(self.rows)
        rows[row] = rows[row]._replace(item=operation)
        return self.build(rows)

    def blank(self, rows: list[Step], position: int) -> Step:
        return Step(rows[position - 1].owner if position else self._fresh_name(), NO_OPERATION)

    def add_owner(self) -> Rows:
        """Adds a job or a part with one empty step, at the end."""
        return self.build([*self.rows, Step(self._fresh_name(), NO_OPERATION)]), [len(self.rows)]

    def write(self, cells: Sequence[tuple[int, int, str]]) -> Instance:
        row, column, text = cells[0]
        is_new_name = column == 0 and text.strip() not in {"", *(owner.name for owner in self.owners)}
        if len(cells) == 1 and row < len(self.rows) and is_new_name:
            cells = [(at, 0, text) for at in self._routing_at(row)]
        return super().write(cells)

    def written(self, cells: Sequence[tuple[int, int, str]], rows: Sequence[Step]) -> dict[int, Step]:
        """Also warns of a new place that was given no time, unless the step had just one time to pass on."""
        changed = super().written(cells, rows)
        timed = {row for row, at, _text in cells if self.columns[at].key == ("time",)}
        untimed: list[str] = []
        for row, step in changed.items():
            old_times = rows[row].item.times
            if self.as_list and row not in timed and len(set(old_times.values())) != 1:
                untimed += [name for name in step.item.times if name not in old_times]
        if untimed:
            self.warnings.append(_("Now give the time on {names}.").format(names=some_names(untimed)))
        return changed

    def duplicate(self, chosen: list[int]) -> Rows:
        """Copies whole routings as new jobs or parts, and single steps within their routing."""
        rows = list(self.rows)
        after = self._routing_at(chosen[-1]).stop
        copies = [rows[at]._replace(item=without_order_data([rows[at].item])[0], number=0) for at in chosen]
        if self._are_whole(chosen):
            taken = {owner.name for owner in self.owners} | {job.order for job in self.instance.jobs}
            names = {name: copy_name(name, taken) for name in dict.fromkeys(step.owner for step in copies)}
            copies = [step._replace(owner=names[step.owner]) for step in copies]
        else:
            # Two steps of one routing cannot share an operation number.
            copies = [step.changed(number="") for step in copies]
            after = chosen[-1] + 1
        rows[after:after] = copies
        shop = self.build(rows)
        # The copies' own components stand before them.
        after += sum(len(owner.operations) for owner in getattr(shop, self.key)) - len(rows)
        return shop, list(range(after, after + len(copies)))

    def move(self, chosen: list[int], step: int) -> Rows:
        """Moves steps within their routing. At the routing's edge, the whole routing passes the next one."""
        first = self._routing_at(chosen[0])
        last = self._routing_at(chosen[-1])
        beyond = chosen[0] - 1 if step < 0 else chosen[-1] + 1
        if first == last and beyond in first:
            return super().move(chosen, step)
        begin = first.start
        end = last.stop
        neighbour = begin - 1 if step < 0 else end
        if not 0 <= neighbour < len(self.rows):
            return self.instance, chosen
        rows = list(self.rows)
        target = begin + step * len(self._routing_at(neighbour))
        block = rows[begin:end]
        rows[begin:end] = []
        rows[target:target] = block
        return self.build(rows), list(range(target, target + end - begin))

    def regroup(self, rows: list[Step]) -> Regrouped:
        """Puts edited rows together into jobs or parts again."""
        return regroup(rows, self.owners, self.owner_type, self._fresh_name())

    def _routing_at(self, row: int) -> range:
        owner = self.rows[row].source or 0
        return range(self._first_rows[owner], self._first_rows[owner + 1])

    def _are_whole(self, chosen: list[int]) -> bool:
        return set(chosen) == {row for at in chosen for row in self._routing_at(at)}

    def _fresh_name(self) -> str:
        return fresh_name(self.letter, {owner.name for owner in self.owners})


class JobRoutings(RoutingSheet):
    """The table of the jobs' steps. An edit reaches the fixed trips and the components too."""

    key = "jobs"
    letter = "J"
    owner_type = Job

    def __init__(self, instance: Instance, everything: bool = False, as_list: bool = False) -> None:
        super().__init__(instance, _("Job"), everything, as_list)

    def find(self, path: Path) -> tuple[int, Path] | None:
        """Finds a step's row. A cycle is reported for the whole job, so it is led to the step that waits."""
        at, rest = row_under(path, "jobs") or (len(self.owners), ())
        if rest == ("after",) and at < len(self.owners) and not self.owners[at].after:
            steps = (number for number, step in enumerate(self.owners[at].operations) if step.after)
            path = ("jobs", at, "operations", next(steps, 0), "after")
        return super().find(path)

    def write(self, cells: Sequence[tuple[int, int, str]]) -> Instance:
        """Rebuilds only the edited jobs if no row is added or renamed, which is the usual case."""
        if not all(column > 0 and row < len(self.rows) for row, column, _text in cells):
            return super().write(cells)
        jobs = list(self.instance.jobs)
        for step in self.written(cells, self.rows).values():
            job = jobs[step.source or 0]
            operations = (*job.operations[: step.number - 1], step.item, *job.operations[step.number :])
            jobs[step.source or 0] = replace(job, operations=operations)
        return self.with_components(self.instance, replace(self.instance, jobs=tuple(jobs)))

    def build(self, rows: list[Step]) -> Instance:
        after = self.regroup(rows)
        moved = {old: new for new, old in after.sources.items()}
        for job in self.owners:
            if new := after.successors.get(job.name):
                moved[job.name, len(job.operations) + 1] = new.name, len(new.operations) + 1
        trips = redirect_trips(self.instance, lambda job, step: moved.get((job, step)))
        names = {job.name: getattr(after.successors.get(job.name), "name", None) for job in self.owners}
        names = {old: new for old, new in names.items() if old != new}
        self.warnings += released_jobs(after.owners, names)
        shop = rename_job_references(replace(self.instance, jobs=after.owners, fixed_trips=trips), names)
        known = {job.name for job in self.owners} | set(names.values())
        sources = {step.owner: step.source for step in rows if step.owner not in known and not step.number}
        originals = {name: self.owners[at] for name, at in sources.items() if at is not None}
        shop = with_components_for_copies(shop, originals)
        return self.with_components(under_new_names(self.instance, names), shop)


class PartRoutings(RoutingSheet):
    """The table of the parts' steps. An edit reaches the orders for those parts too."""

    key = "parts"
    letter = "P"
    owner_type = Part

    def __init__(self, instance: Instance, everything: bool = False, as_list: bool = False) -> None:
        families = {part.name: part.family or "" for part in instance.parts}
        family = Column[Step](
            ("family",),
            _("Family"),
            lambda step: families.get(step.owner, "") if step.family is None else step.family,
            lambda step, text: step._replace(family=text),
        )
        super().__init__(instance, _("Part"), everything, as_list)
        self.columns.append(family)

    def find(self, path: Path) -> tuple[int, Path] | None:
        if path[2:3] == ("components",):
            return None
        return super().find(path) or super().find((*path[:2], "operations", 0, *path[2:]))

    def build(self, rows: list[Step]) -> Instance:
        after = self.regroup(rows)
        families = {step.owner: step.family or None for step in rows if step.family is not None}
        parts = {
            part.name: replace(part, family=families.get(part.name, part.family)) for part in after.owners
        }
        successors = {old: parts[new.name] for old, new in after.successors.items()}
        jobs = apply_part_changes(self.instance, successors, after.sources)
        names = {old: new.name for old, new in successors.items() if old != new.name}
        before = kinds.renamed(self.instance, kinds.Kind.PART, names)
        jobs = tuple(
            replace(job, components_by_hand=old.components_by_hand) if job.components_by_hand else job
            for job, old in zip(jobs, before.jobs, strict=True)
        )
        renamed = tuple(
            replace(part, components={names.get(name, name): each for name, each in part.components.items()})
            for part in parts.values()
        )
        return self.with_components(before, replace(self.instance, parts=renamed, jobs=jobs))
