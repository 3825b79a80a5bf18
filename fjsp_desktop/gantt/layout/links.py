"""How jobs belong together: an assembly and its components, and the lots of one order. Jobs are indices."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from core.model.instance import Job


class Link(NamedTuple):
    """A component that a step of an assembly waits for."""

    component: int
    assembly: int
    step: int
    """The assembly's step that waits."""


class Links:
    """All links between the jobs, to be followed in either direction."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        index = {job.name: at for at, job in enumerate(jobs)}
        self._jobs = jobs
        self._into: dict[int, list[Link]] = defaultdict(list)
        self._out_of: dict[int, list[Link]] = defaultdict(list)
        for at, job in enumerate(jobs):
            for step, names in [(1, job.after), *enumerate((step.after for step in job.operations), 1)]:
                for name in names:
                    if name in index:
                        link = Link(index[name], at, step)
                        self._into[at].append(link)
                        self._out_of[link.component].append(link)
        self.exist = bool(self._into)

    def around(self, job: int) -> set[Link]:
        """Returns the links down to its last components, and up to the last assembly that it goes into."""
        down = _followed(job, self._into, lambda link: link.component)
        return down | _followed(job, self._out_of, lambda link: link.assembly)

    def assemblies(self, job: int) -> list[int]:
        """Returns the jobs that wait for this one."""
        return sorted({link.assembly for link in self._out_of.get(job, ())})

    def related(self, job: int) -> set[int]:
        """Returns the job, those that are linked to it, and the other lots of its order."""
        order = self._jobs[job].lot_of
        lots: Iterable[int] = (at for at, other in enumerate(self._jobs) if order and other.lot_of == order)
        return {job, *lots, *(end for link in self.around(job) for end in (link.component, link.assembly))}


def _followed(job: int, links: dict[int, list[Link]], far_end: Callable[[Link], int]) -> set[Link]:
    found: set[Link] = set()
    waiting = [job]
    while waiting:
        new = set(links.get(waiting.pop(), ())) - found
        found |= new
        waiting += map(far_end, new)
    return found
