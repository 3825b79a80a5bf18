"""The numbers of a research text file, handed out in turn with the line that each stands on."""

from functools import lru_cache
from typing import NamedTuple, NoReturn

from core.formats.guesses import Guesses
from core.formats.source import check_cells, check_shape, line_place, refuse
from core.formats.text.numbers import plain_number
from core.i18n import _
from core.model.problems import Problem


class Line(NamedTuple):
    """A line's numbers, with where it is in the file."""

    number: int
    values: list[float]


class Misfit(Exception):
    """The numbers are not in the layout being tried."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line
        self.problem = Problem(line_place(line), cause)


def numbered_lines(text: str, name: str, guesses: Guesses | None) -> list[Line]:
    """Returns the lines of numbers. Comments and titles are dropped, and `guesses` is told of titles."""
    check_shape(name, rows=text.count("\n") - text.count("\n\n"))
    check_cells(name, len(text) // 4)
    lines: list[Line] = []
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("#")[0].replace("\u200b", "").split()
        strange = [word for word in words if _value(word) is None]
        if strange and (len(strange) == len(words) or (not lines and strange[0] == words[0])):
            if guesses:
                guesses.note_left_out(line_place(number), line.strip())
        elif strange:
            refuse(line_place(number), _('"{text}" is not a number'), text=strange[0][:60])
        elif words:
            lines.append(Line(number, [_value(word) or 0 for word in words]))
    if not lines:
        refuse(name, _("the file holds no numbers"))
    return lines


@lru_cache(4096)
def _value(word: str) -> float | None:
    """Research files do not group thousands, so 1,200,300 is a list and no number."""
    return plain_number(word) if word.count(",") + word.count(".") < 2 else None


class Numbers:
    """Hands out a file's numbers in turn, and raises `Misfit` for one that cannot be what is asked for."""

    def __init__(self, lines: list[Line], wrapped: bool) -> None:
        """With `wrapped`, a job may go on over several lines."""
        self._lines = lines
        self._wrapped = wrapped
        self._row = -1
        self._values: list[float] = []

    def next_line(self) -> bool:
        """Moves to the next line. Returns False if there is none."""
        if self._row + 1 == len(self._lines):
            return False
        self._row += 1
        self._values = self._lines[self._row].values[::-1]
        return True

    def left_on_line(self) -> int:
        """Returns how many of this line's numbers have not been taken."""
        return len(self._values)

    def drop_end_marks(self) -> None:
        """Drops the -1 -1 with which some job shop files end each line."""
        if self._values[:2] == [-1, -1]:
            del self._values[:2]

    def remaining_lines(self) -> list[Line]:
        """Returns the lines after this one."""
        return self._lines[self._row + 1 :]

    def count(self, what: str, most: float = float("inf")) -> int:
        """Takes a whole number from 1 to `most`. `what` names it in a message."""
        value = self._next()
        if type(value) is not int or not 1 <= value <= most:
            self.fail(_("{what} cannot be {value}").format(what=what, value=value))
        return value

    def machine(self, machines: int) -> int:
        """Takes a machine's number, which may count from 0 or from 1."""
        value = self._next()
        if type(value) is not int or not 0 <= value <= machines:
            cause = _("machine {machine} does not exist: there are {count} machines")
            self.fail(cause.format(machine=value, count=machines))
        return value

    def time(self) -> float:
        """Takes a time."""
        if (value := self._next()) < 0:
            self.fail(_("{what} cannot be negative, but is {value}").format(what=_("a time"), value=value))
        return value

    def fail(self, cause: str) -> NoReturn:
        """Raises `Misfit` for this line."""
        raise Misfit(self._lines[self._row].number if self._row >= 0 else 1, cause)

    def _next(self) -> float:
        if not self._values and not (self._wrapped and self.next_line()):
            self.fail(_("the line ends before the job does; it may have been cut off"))
        return self._values.pop()
