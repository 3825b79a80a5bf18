"""What a reader assumed about a file, and the planner's corrections."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NoReturn

from core.formats.sheets.cells import fold
from core.formats.source import MAX_PROBLEMS, refuse
from core.i18n import _
from core.model.problems import InputError, Problem

NONE = "none"


@dataclass(frozen=True, slots=True)
class Guess:
    key: str
    """What a correction is filed under: "encoding", or with a subject, "column:Sheet1!C"."""
    label: str
    value: str | None
    """None while it is an open question."""
    options: Mapping[str, str]
    """Each value that can be chosen, and how it reads."""
    free: bool = False
    """Other values may be typed too."""

    def __str__(self) -> str:
        return str(Problem(self.label, self.options.get(self.value or "", self.value or "?")))


class QuestionError(InputError):
    """The file can be read in more than one way, and the planner has to say which."""

    def __init__(self, problem: Problem, guess: Guess) -> None:
        super().__init__([problem])
        self.guess = guess


class Guesses:
    def __init__(self, corrections: Mapping[str, str] | None = None) -> None:
        self.made: dict[str, Guess] = {}
        self.notes: list[str] = []
        self.corrections = {fold(key): value for key, value in (corrections or {}).items()}
        self.used: set[str] = set()

    def given(self, key: str, *aliases: str) -> str | None:
        """A correction with no subject, such as "delimiter", holds for every subject."""
        names = [fold(name) for name in (key, *aliases, key.partition(":")[0])]
        name = next((name for name in names if name in self.corrections), None)
        if name is None:
            return None
        self.used |= {name, names[0]}
        return self.corrections.setdefault(names[0], self.corrections[name])

    def decide(self, key: str, label: str, guess: str, options: Mapping[str, str], free: bool = False) -> str:
        """The planner's correction if there is one, or else the guess."""
        given = self.given(key)
        self.made[key] = Guess(key, label, guess if given is None else given, options, free)
        if given is not None and given not in options and not free:
            refuse(label, _('"{value}" is not one of {known}'), value=given, known=", ".join(options))
        return guess if given is None else given

    def ask(self, key: str, label: str, options: Mapping[str, str], why: Problem, free: bool = False) -> str:
        if self.given(key) is None:
            self._stop(Guess(key, label, None, options, free), why)
        return self.decide(key, label, "", options, free)

    def note(self, place: str, text: str, /, **fields: object) -> None:
        line = str(Problem(place, text.format(**fields) if fields else text))
        if len(self.notes) < MAX_PROBLEMS and line not in self.notes:
            self.notes.append(line)

    def _stop(self, question: Guess, why: Problem) -> NoReturn:
        self.made[question.key] = question
        raise QuestionError(why, question)
