"""What stands for a job on a bar too short for its name. Colours repeat, so every job has its own."""

import re
from collections.abc import Sequence
from unicodedata import east_asian_width

SHORT_NAME = 4
_ORDER_NUMBER = re.compile(r"\S*?(\d+)(?:\s|$)")


def job_tags(names: Sequence[str]) -> list[str]:
    """Short names as they are; else the end of the order number, 07 for "4107 Valve"; else the job's row."""
    rows = [str(row) for row in range(1, len(names) + 1)]
    numbers = [match[1] if (match := _ORDER_NUMBER.match(name)) else "" for name in names]
    numbered = sum(map(bool, numbers)) * 2 > len(names)
    for digits in (2, 3, 4):
        tags = [
            name if _width(name) <= SHORT_NAME else (number[-digits:] or name[0] + row) if numbered else row
            for name, number, row in zip(names, numbers, rows, strict=True)
        ]
        if len(set(tags)) == len(tags):
            return tags
    return rows


def _width(name: str) -> int:
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in name)


def opens_with_number(name: str) -> bool:
    """Then even its first few letters tell it from the others."""
    return _ORDER_NUMBER.match(name) is not None
