"""Labels of steps: O12, Op 20, j0103."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from unicodedata import normalize

from core.formats.sheets.cells import fold, text_of
from core.formats.tables.table import Row, Table
from core.formats.tables.vocabulary import LABELS, meaning_of

Unpacked = dict[str, tuple[str, int]]
_CHINESE_DIGITS = "一二三四五六七八九"
_STEP_WORD = r"(?:op?\.?|operation|step|task|工序|第)"
_JOB_AND_STEP = re.compile(
    rf"(.*?\w)\s*(?:[-,;._/: ]\s*{_STEP_WORD}?|(?<=\d){_STEP_WORD}|工序)\s*(\d{{1,9}})(?:[)}}]|道?工序)?",
    re.IGNORECASE,
)


@lru_cache(4096)
def _with_digits(label: str) -> str:
    def number(found: re.Match[str]) -> str:
        tens, ten, ones = found[0].rpartition("十")
        value = _CHINESE_DIGITS.find(ones) + 1 if ones else 0
        if ten:
            value += 10 * (_CHINESE_DIGITS.find(tens) + 1)
        return str(value)

    return re.sub(f"[{_CHINESE_DIGITS}十]+", number, fold(label)[:200])


@lru_cache(4096)
def skeleton(label: str) -> str:
    """Returns what is left when the numbers are taken out: "o#" of O12 and of O1,2."""
    return re.sub(r"\d+([-.,_]\d+)*", "#", _with_digits(label))


@lru_cache(4096)
def natural_order(label: str) -> tuple[tuple[int, str], ...]:
    """Returns a key that sorts 2 before 10, and takes 010 for 10."""
    parts = re.findall(r"\d+|[^\W\d_]+", _with_digits(label))
    return tuple((int(part), "") if part.isdecimal() else (-1, part) for part in parts)


def numbering(labels: Iterable[str]) -> str | None:
    """Returns the skeleton that most labels share, if it holds a number."""
    shapes = Counter(map(step_shape, labels))
    shape, count = shapes.most_common(1)[0] if shapes else ("", 0)
    return shape if "#" in shape and count > shapes.total() * 0.7 else None


@lru_cache(4096)
def step_shape(label: str) -> str:
    """Returns the label's skeleton without a last letter, since step 10a is numbered like step 10."""
    return re.sub("#[a-z]$", "#", skeleton(label))


@lru_cache(4096)
def operation_number(label: str) -> str | None:
    """Returns the 10 of "Op 10", and "0010" or "10a" as they stand. None for O12, which counts the job too.

    Some programs write every number with decimals, so 10.0 is 10 too.
    """
    pattern = r"(?:(?:op|operation|step|工序)\.? ?)?(\d{1,9}[a-z]?)(?:[.,]0+)?"
    found = re.fullmatch(pattern, label, re.IGNORECASE)
    return found[1] if found else None


def labelled_rows(table: Table, column: int) -> list[Row]:
    """Returns the table's rows without a closing remark, such as "End of list", in the labels' column."""
    rows = list(table.rows)
    while (
        rows
        and rows[-1].cells.count("") == len(table.headers) - 1
        and "#" not in skeleton(text_of(rows[-1].cells[column]))
    ):
        rows.pop()
    return rows


def unpack_labels(labels: Iterable[str]) -> Unpacked | None:
    """Returns the job and step in each label, if there is exactly one way to part them all."""
    plain = {label: normalize("NFKC", label[:200]) for label in labels}  # O₁₂ is O12
    distinct = list(dict.fromkeys(plain.values()))
    way = distinct and (_separated(distinct) or _run_together(distinct) or _bare(distinct))
    return {label: way[text] for label, text in plain.items()} if way else None


def _separated(labels: list[str]) -> Unpacked | None:
    parted = [found for text in labels if (found := _JOB_AND_STEP.fullmatch(text))]
    if len(parted) < len(labels) or any(fold(f[1]) == "o" or meaning_of(f[1]) in LABELS for f in parted):
        return None
    pairs = {found[0]: (_job_name(found[1]), int(found[2])) for found in parted}
    # "Turn 1", "Mill 2" are the steps of one job.
    return pairs if len(dict(pairs.values())) < len(pairs) or _counts_from_one(pairs) else None


def _run_together(labels: list[str]) -> Unpacked | None:
    runs = [found for text in labels if (found := re.fullmatch(r"([^\W\d]+ ?)(\d{2,9})", text))]
    if len(runs) < len(labels):
        return None
    if in_turn := _in_turn(runs):
        return in_turn
    cuts: tuple[Callable[[str], int], ...] = (lambda d: len(d) - 1, lambda d: len(d) - 2, lambda d: 1)
    ways: list[Unpacked] = []
    for cut in cuts:
        way = {
            run[0]: (_job_name(run[1] + run[2][: cut(run[2])]), int(run[2][cut(run[2]) :])) for run in runs
        }
        if all(cut(run[2]) for run in runs) and _counts_from_one(way) and way not in ways:
            ways.append(way)
    if len(ways) > 1 and all(len(run[2]) == 4 for run in runs):  # j0101 also parts as job 010, step 1
        ways = [way for way in ways if all(way[run[0]][0] == _job_name(run[0][:-2]) for run in runs)]
    return ways[0] if len(ways) == 1 else None


def _bare(labels: list[str]) -> Unpacked | None:
    """A1, A2, B1; 101, 102, 201; or O11, O13, O21. Only steps that start afresh show that these hold jobs."""
    for pattern in (r"([^\W\d])(\d\d?)", r"(\d+)(\d\d)", r"([oO]?\d)([1-9])"):
        parted = [found for text in labels if (found := re.fullmatch(pattern, text))]
        way = {found[0]: (_job_name(found[1]), int(found[2])) for found in parted}
        firsts = sum(step == 1 for _job, step in way.values())
        if 1 < firsts == len(dict(way.values())) < len(way) == len(labels):
            return way
    return None


def _in_turn(runs: list[re.Match[str]]) -> Unpacked | None:
    """O19, O110, O21 or O00, O01, O10: each is the next step, or the first of the next job."""
    first = 0 if runs[0][2] == "00" else 1
    way = {}
    job = first
    step = first - 1
    for run in runs:
        step += 1
        if run[2] != f"{job}{step}":
            job += 1
            step = first
        if run[2] != f"{job}{step}":
            return None
        way[run[0]] = _job_name(f"{run[1]}{job}"), step
    return way


def _job_name(text: str) -> str:
    numbered = re.fullmatch(r"(?:op?|j)?[ _({]{0,2}(\d{1,9})", text.strip(), re.IGNORECASE)
    return f"J{int(numbered[1])}" if numbered else text.strip()


def _counts_from_one(way: Unpacked) -> bool:
    steps = defaultdict(set)
    for job, step in way.values():
        steps[job].add(step)
    return all(found == set(range(1, len(found) + 1)) for found in steps.values())
