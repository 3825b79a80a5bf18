"""Which jobs the table shows: the orders, and under an unfolded one its components."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import count

from core.model.components import top_orders
from core.model.instance import Job
from fjsp_desktop.editors.sheets.named import Entry


class FoldedJobs:
    """Works out the visible rows and their headers, and puts the hidden jobs back after an edit."""

    def __init__(self, jobs: tuple[Job, ...], unfolded: Collection[str]) -> None:
        self._jobs = jobs
        self.tops = top_orders(jobs)
        """For each component, the order that it is folded under."""
        self._components: dict[str, list[Job]] = defaultdict(list)
        for job in jobs:
            if job.name in self.tops:
                self._components[job.made_for or ""].append(job)
        self.shown: list[Job] = []
        self.titles: list[str] = []
        last_lots = {job.order: job.name for job in jobs}
        numbers = count(1)
        for job in jobs:
            if job.name in self.tops:
                continue
            has_components = job.order in self._components and last_lots[job.order] == job.name
            arrow = ""
            if has_components:
                arrow = "▾ " if job.order in unfolded else "▸ "
            self.shown.append(job)
            self.titles.append(f"{arrow}{next(numbers)}")
            if has_components and job.order in unfolded:
                self._show_components(job.order, last_lots)

    def _show_components(self, order: str, last_lots: Mapping[str, str]) -> None:
        for job in self._components.get(order, ()):
            self.shown.append(job)
            self.titles.append("")
            if last_lots[job.order] == job.name:
                self._show_components(job.order, last_lots)

    def with_hidden(self, rows: list[Entry[Job]]) -> list[Entry[Job]]:
        """Returns the table's rows with the hidden ones.

        A component stays before the order that it stood before.
        """
        if not self.tops:
            return rows
        edited = {row.source: row for row in rows if row.source in self.tops and not row.is_copy}
        shown = {job.name for job in self.shown}
        others = [row for row in rows if row.source not in self.tops or row.is_copy]
        staying = {row.source for row in others if not row.is_copy}
        before: dict[str | None, list[Entry[Job]]] = {}
        waiting: list[Entry[Job]] = []
        for job in self._jobs:
            if job.name in edited or job.name not in shown:
                waiting.append(edited.get(job.name) or Entry(job, job.name))
            elif job.name in staying:
                before[job.name] = waiting
                waiting = []
        every: list[Entry[Job]] = []
        for row in others:
            if not row.is_copy:
                every += before.get(row.source, ())
            every.append(row)
        return self._named_after_their_orders(every + waiting)

    def _named_after_their_orders(self, rows: list[Entry[Job]]) -> list[Entry[Job]]:
        """Gives a component that is named after its order the order's new name."""
        names = {row.source: row.item.name for row in rows if not row.is_copy}
        taken = {row.item.name for row in rows}
        renamed = []
        for row in rows:
            name = row.item.name
            old = self.tops.get(name, "")
            new = names.get(old, old) + name.removeprefix(old)
            is_named_so = name == row.source and name.startswith(f"{old}-") and not row.item.lot_of
            renamed.append(row.changed(name=new) if is_named_so and new not in taken else row)
        return renamed
