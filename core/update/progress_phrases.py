"""Reads what a planner types for a step's progress."""

import re
from dataclasses import replace

from core.formats.report import State, StepReport
from core.i18n import _

_NUMBER = r"(\d{1,3}(?:,\d{3})+(?:\.\d{1,3})?|\d{1,12}(?:\.\d{1,3})?)"
_COUNT = re.compile(rf"(?:已完成\s*)?{_NUMBER}(?:\s*(?:of|/)\s*{_NUMBER})?\s*(?:done|pcs|件)?")
_MACHINE = re.compile(r"\s+on\s+|\s*[@在]\s*", re.IGNORECASE)


def read_progress(text: str, quantity: float) -> StepReport:
    """Reads text such as "40", "40 of 80 on Mill 2", "finished" or "not started".

    A count that reaches the quantity, or exceeds it, means that the step is finished. Raises ValueError with
    the reason for any other text.
    """
    progress, *machine = _MACHINE.split(text.strip(), maxsplit=1)
    report = _without_machine(progress.casefold(), quantity)
    return replace(report, machine=machine[0]) if machine and report.state != State.OPEN else report


def _without_machine(text: str, quantity: float) -> StepReport:
    words = {
        State.FINISHED: (_("finished"), "finished", "done", "f"),
        State.STARTED: (_("running"), "running", "started", "s"),
        State.OPEN: (_("not started"), "not started", "open", "n"),
    }
    for state, spellings in words.items():
        if text in spellings:
            return StepReport("", state=state, pieces_done=0 if state == State.OPEN else None)
    match = _COUNT.fullmatch(text)
    # In a count of whole pieces, a point is a slip or separates thousands.
    is_in_doubt = "." in text and quantity == int(quantity)
    if match is None or is_in_doubt or (match[2] and _number(match[2]) != quantity):
        cause = _(
            '"{text}" is neither a count of the {quantity:,} pieces, nor finished, running or not started.'
        )
        raise ValueError(cause.format(text=text, quantity=quantity))
    done = min(_number(match[1]), quantity)
    return StepReport("", state=State.FINISHED if done == quantity else State.STARTED, pieces_done=done)


def _number(text: str) -> float:
    digits = text.replace(",", "")
    return float(digits) if "." in digits else int(digits)
