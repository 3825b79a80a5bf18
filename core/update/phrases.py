"""Reads what a planner types for a step's progress."""

import re

from core.formats.report import State, StepReport
from core.i18n import _

_NUMBER = r"(\d{1,3}(?:,\d{3})+|\d{1,12})"
_COUNT = re.compile(rf"(?:已完成\s*)?{_NUMBER}(?:\s*(?:of|/)\s*{_NUMBER})?\s*(?:done|pcs|件)?")


def read_progress(text: str, quantity: float) -> StepReport:
    """Such as "40", "40 of 80 done", "finished" or "not started". Raises ValueError with the reason."""
    text = text.strip().casefold()
    words = {
        State.FINISHED: (_("finished"), "finished", "done", "f"),
        State.STARTED: (_("running"), "running", "started", "s"),
        State.OPEN: (_("not started"), "not started", "open", "n"),
    }
    for state, spellings in words.items():
        if text in spellings:
            return StepReport("", state=state, pieces_done=0 if state == State.OPEN else None)
    match = _COUNT.fullmatch(text)
    if match is None or (match[2] and int(match[2].replace(",", "")) != quantity):
        cause = _(
            '"{text}" is neither a count of the {quantity:,} pieces, nor finished, running or not started.'
        )
        raise ValueError(cause.format(text=text, quantity=quantity))
    if (done := int(match[1].replace(",", ""))) > quantity:
        raise ValueError(
            _("{done:,} pieces are done, but the order is for {quantity:,}").format(
                done=done, quantity=quantity
            )
        )
    return StepReport("", state=State.FINISHED if done == quantity else State.STARTED, pieces_done=done)
