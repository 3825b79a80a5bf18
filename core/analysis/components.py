"""An assembly with all that goes into it."""

from collections.abc import Sequence

from core.model.instance import Job
from core.model.precedence import awaited_by


def with_components(jobs: Sequence[Job], job: Job) -> list[Job]:
    """Returns the job, and then every job that it waits for at any depth, unless that is cancelled."""
    unseen = {other.name: other for other in jobs if not other.cancelled}
    found = [job]
    for assembly in found:
        found += [unseen.pop(name) for name in awaited_by(assembly) if name in unseen]
    return found
