"""Statuses and tick boxes. A word that is not known is asked about, once."""

from core.formats.guesses import Guesses, translated
from core.formats.report import State
from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.export_words import (
    flag_of,
    outside_flag_of,
    state_of,
    ticked_state,
    words_of,
)
from core.formats.tables.table import Row, Table
from core.i18n import N_, _
from core.model.problems import Problem

_STATES: dict[str, str] = {
    State.OPEN: N_("Not begun: plan it"),
    State.STARTED: N_("Begun: plan what is left"),
    State.FINISHED: N_("Finished"),
    State.HELD: N_("On hold: do not plan it yet"),
    State.CANCELLED: N_("Cancelled"),
}
_MOST_WORDS = 12


def read_state(table: Table, row: Row, column: int, guesses: Guesses) -> State | None:
    """Returns the state that a status cell stands for, or None for a blank."""
    cell = row.cells[column]
    if (ticked := ticked_state(table.headers[column])) and (flag := flag_of(cell)) is not None:
        return ticked if flag else State.OPEN
    if cell == "" or (is_mark(cell) and flag_of(cell) is False and not text_of(cell).isalpha()):
        return None
    word = text_of(cell)[:60]
    key = f"status:{word}"
    if key in guesses.made:
        return State(guesses.made[key].value or State.OPEN)
    label = _('The status "{word}" means').format(word=word)
    if known := state_of(cell):
        return State(guesses.decide(key, label, known, translated(_STATES), routine=True))
    if len(guesses.questions()) > _MOST_WORDS and guesses.given(key) is None:
        return None  # the rest are asked once these are answered
    why = Problem(
        table.place(row, column), _('it is not clear what the status "{word}" means').format(word=word)
    )
    return State(guesses.ask(key, label, translated(_STATES), why, assume=State.OPEN))


def read_flag(table: Table, row: Row, column: int, guesses: Guesses) -> bool:
    """Reads a cell as a yes or a no."""
    cell = row.cells[column]
    header = table.headers[column]
    flag = outside_flag_of(cell) if table.roles[column] == "outside" else flag_of(cell)
    if flag is not None:
        return flag
    if table.roles[column] == "outside" and any(
        w in words_of(header) for w in ("vendor", "supplier", "供应商")
    ):
        return True
    word = text_of(cell)[:60]
    label = _('"{word}" under "{column}" means').format(word=word, column=table.heading(column))
    why = Problem(table.place(row, column), _('"{text}" stands where yes or no belongs').format(text=word))
    return guesses.ask(f"flag:{word}", label, {"yes": _("Yes"), "no": _("No")}, why, assume="no") == "yes"
