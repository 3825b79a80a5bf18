"""What stands for a job on a bar too short for its name. Every job has its own."""

import re
from collections import Counter
from collections.abc import Sequence
from string import ascii_lowercase

import wcwidth

from core.model.components import top_orders
from core.model.instance import Job

SHORT_NAME = 4
_ORDER_NUMBER = re.compile(r"\S*?(\d+)(?:\s|$)")


def job_tags(names: Sequence[str]) -> list[str]:
    """The names, if all are short; else the end of the order number, 07 for "4107 Valve"; else the row."""
    rows = [str(row) for row in range(1, len(names) + 1)]
    numbers = [match[1] if (match := _ORDER_NUMBER.match(name)) else "" for name in names]
    if all(wcwidth.width(name) <= SHORT_NAME for name in names):
        return list(names)
    if sum(map(bool, numbers)) * 2 <= len(names):
        return rows
    for digits in (2, 3, 4):
        tags = [
            number[-digits:] or name[0] + row for name, number, row in zip(names, numbers, rows, strict=True)
        ]
        if len(set(tags)) == len(tags):
            return tags
    return rows


def lot_tags(jobs: Sequence[Job]) -> list[str]:
    """The lots and the components of an order share its tag, with a letter each: 07a, 07b."""
    tops = top_orders(jobs)
    orders = list(dict.fromkeys(job.order for job in jobs if job.name not in tops))
    of_order = dict(zip(orders, job_tags(orders), strict=True))
    tags = []
    seen: Counter[str] = Counter()
    for job in jobs:
        order = tops.get(job.name, job.order)
        if order == job.name:
            tags.append(of_order[order])
        else:
            at = seen[order]
            seen[order] += 1
            tags.append(of_order[order] + (ascii_lowercase[at] if at < 26 else f".{at + 1}"))
    return tags if len(set(tags)) == len(tags) else job_tags([job.name for job in jobs])


def beside_tag(tag: str, job: Job) -> str:
    """The tag, and whatever the job's name or part adds to it: "07 Valve" for "4107 Valve"."""
    if job.made_for and job.part:
        return f"{tag} {job.part}"
    rest = job.lot_of or job.name
    match = _ORDER_NUMBER.match(rest)
    if rest == tag or (job.lot_of and tag.startswith(rest)):
        rest = ""
    elif match and match[1].endswith(tag.rstrip(ascii_lowercase)):
        rest = rest[match.end() :]
    return f"{tag} {rest or job.part or ''}".strip()
