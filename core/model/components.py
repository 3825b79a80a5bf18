"""Which orders are components of which. `changes/components.py` keeps them in step."""

from collections.abc import Sequence

from core.model.instance import Job


def top_orders(jobs: Sequence[Job]) -> dict[str, str]:
    """Returns, for each component's job, the order at the top of its tree."""
    orders = {job.order for job in jobs}
    parents = {job.order: job.made_for for job in jobs if job.made_for and job.made_for in orders}
    tops = {}
    for job in jobs:
        path = [job.order]
        while path[-1] in parents and parents[path[-1]] not in path:
            path.append(parents[path[-1]])
        # Orders in a cycle, which a half-typed shop may have, are nobody's components.
        if len(path) > 1 and path[-1] not in parents:
            tops[job.name] = path[-1]
    return tops


def without_components(jobs: Sequence[Job]) -> list[Job]:
    """Returns the jobs that a planner counts as orders."""
    tops = top_orders(jobs)
    return [job for job in jobs if job.name not in tops]
