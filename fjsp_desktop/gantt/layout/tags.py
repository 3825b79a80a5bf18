"""The short form of a job's name, for a bar that has no room for all of it. No two jobs share one."""

import re
from collections import Counter
from collections.abc import Sequence
from string import ascii_lowercase

import wcwidth

from core.model.components import top_orders
from core.model.instance import Job

SHORT_NAME = 4
"""Names no wider than this need no short form."""
LEAST_DIGITS = 3
"""Two digits would look like an operation's number."""
_NUMBER = re.compile(rf"[0-9]{{{LEAST_DIGITS},}}")
_WORD = re.compile(r"\d+|[^\W\d_]+")


def job_tags(jobs: Sequence[Job]) -> list[str]:
    """Returns a tag for each job. Lots and components take their order's, with a letter each: 107a, 107b."""
    tops = top_orders(jobs)
    orders = list(dict.fromkeys(job.order for job in jobs if job.name not in tops))
    tag_of_order = dict(zip(orders, short_names(orders), strict=True))
    tags = []
    seen: Counter[str] = Counter()
    for job in jobs:
        order = tops.get(job.name, job.order)
        if order == job.name:
            tags.append(tag_of_order[order])
        else:
            tag = tag_of_order[order]
            joint = "" if tag[-1].isdigit() else "-"
            tags.append(tag + joint + _letter(seen[order]))
            seen[order] += 1
    if len(set(tags)) < len(tags):
        return short_names([job.name for job in jobs])
    return tags


def short_names(names: Sequence[str]) -> list[str]:
    """Shortens each name to the end of its number, 107 for "WO-4107", or to initials, DS for "Drive shaft".

    Where two would be alike, both keep more of their name.
    """
    if all(wcwidth.width(name) <= SHORT_NAME for name in names):
        return list(names)
    numbers = _order_numbers(names)
    digits = _digits_needed({number[0] for number in numbers if number})
    forms = []
    seen: Counter[str] = Counter()
    for name, number in zip(names, numbers, strict=True):
        if number is None:
            forms.append([*_abbreviations(name), name])
            continue
        order = name[: number.end()]
        rest = name[number.end() :]
        ending = number[0][-digits:]
        if wcwidth.width(rest) < SHORT_NAME:
            forms.append([ending + rest, name[0] + ending + rest, name])
        else:
            forms.append([ending, ending + _letter(seen[order]), name])
            seen[order] += 1
    return _first_distinct(forms)


def _order_numbers(names: Sequence[str]) -> list[re.Match[str] | None]:
    """Of several numbers in a name, as in 2027-0415, takes the one that tells the most names apart."""
    found = [list(_NUMBER.finditer(name)) for name in names]
    firsts = [numbers[0] if numbers else None for numbers in found]
    lasts = [numbers[-1] if numbers else None for numbers in found]
    return max(firsts, lasts, key=lambda numbers: len({number[0] for number in numbers if number}))


def _digits_needed(numbers: set[str]) -> int:
    digits = LEAST_DIGITS
    while len({number[-digits:] for number in numbers}) < len(numbers):
        digits += 1
    return digits


def _abbreviations(name: str) -> list[str]:
    """From the shortest on: DS, DrS and DriS for "Drive shaft", or Spi and Spin for "Spindle"."""
    first, *others = _WORD.findall(name) or [name]
    initials = "".join(word if word.isdigit() else word[0].upper() for word in others)
    if first.isdigit():
        return [first + initials]
    if others:
        least = 1
    elif wcwidth.width(first) > len(first):  # Chinese characters are twice as wide
        least = 2
    else:
        least = 3
    return [first[:length] + initials for length in range(least, least + 3)]


def _first_distinct(forms: list[list[str]]) -> list[str]:
    """Takes from each list the first form that no other name needs, or else its last."""
    while True:
        counts = Counter(own[0] for own in forms)
        clashing = [own for own in forms if counts[own[0]] > 1 and len(own) > 1]
        if not clashing:
            return [own[0] for own in forms]
        for own in clashing:
            del own[0]


def _letter(index: int) -> str:
    return ascii_lowercase[index] if index < len(ascii_lowercase) else f".{index + 1}"
