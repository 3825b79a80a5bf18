"""What a reader assumed about a file, what it has to ask, and the planner's answers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from core.formats.sheets.cells import Cell, fold, text_of
from core.formats.source import MAX_PROBLEMS, refuse
from core.i18n import _
from core.model.problems import InputError, Problem

NONE = "none"
FIELD_SUFFIX = "_column"
_FIRST = ("encoding", "job_column", "step_column", "machine_column", "time_column")


@dataclass(frozen=True, slots=True)
class Guess:
    """One thing that was assumed about a file, or that has to be asked."""

    key: str
    """What a correction is filed under: "encoding", or with a subject, "column:Sheet1!C"."""
    label: str
    value: str | None
    """None while it is an open question."""
    options: Mapping[str, str]
    """Each value that can be chosen, and how it reads."""
    free: bool = False
    """Other values may be typed too."""
    routine: bool = False
    """The file leaves no real doubt, so it is stated only on request."""
    why: Problem | None = None
    """What made it a question. It stays once the question is answered."""
    examples: tuple[Problem, ...] = ()
    """Some of the cells that it is about."""

    def __str__(self) -> str:
        return str(Problem(self.label, self.options.get(self.value or "", self.value or "?")))


class QuestionError(InputError):
    """The file can be read in more than one way, and the planner has to say which."""

    def __init__(self, questions: list[Guess]) -> None:
        super().__init__(
            each for question in questions if question.why for each in (question.why, *question.examples)
        )
        self.questions = questions


class Guesses:
    """Collects one import's guesses and notes, and applies the planner's answers to them."""

    def __init__(self, corrections: Mapping[str, str] | None = None) -> None:
        self.made: dict[str, Guess] = {}
        self.notes: list[str] = []
        self.corrections = {fold(key): value for key, value in (corrections or {}).items()}
        self.used: set[str] = set()
        self._remembered: dict[str, str] = {}

    def remember(self, key: str, value: str) -> None:
        """Takes an answer from a profile. A correction goes before it, and it lapses if it no longer fits."""
        self._remembered[fold(key)] = value

    def given(self, key: str, *aliases: str) -> str | None:
        """Returns the answer for a key, if any. One with no subject, such as "delimiter", holds for all."""
        names = [fold(name) for name in (key, *aliases, key.partition(":")[0])]
        name = next((name for name in names if name in self.corrections), None)
        if name is None:
            return self._remembered.get(names[0])
        self.used |= {name, names[0]}
        return self.corrections.setdefault(names[0], self.corrections[name])

    def is_corrected(self, key: str) -> bool:
        """Whether the answer was given for this import, and not only remembered."""
        return fold(key) in self.used

    def decide(
        self,
        key: str,
        label: str,
        guess: str,
        options: Mapping[str, str],
        free: bool = False,
        routine: bool = False,
    ) -> str:
        """Returns the planner's answer if there is one, or else the guess."""
        given = self._fitting(key, options, free)
        earlier = self.made.get(key)
        if given is None and earlier and earlier.value is None:
            return guess
        value = guess if given is None else given
        self.made[key] = Guess(key, label, value, options, free, routine, earlier.why if earlier else None)
        if value not in options and given is not None and not free:
            refuse(label, _('"{value}" is not one of {known}'), value=given, known=", ".join(options))
        return value

    def ask(
        self,
        key: str,
        label: str,
        options: Mapping[str, str],
        why: Problem,
        free: bool = False,
        assume: str | None = None,
        examples: tuple[Problem, ...] = (),
    ) -> str:
        """Returns the planner's answer. Without one, reading stops, unless there is an answer to `assume`."""
        earlier = self.made.get(key)
        why = earlier.why if earlier and earlier.why else why
        if self._fitting(key, options, free) is not None:
            answer = self.decide(key, label, "", options, free)
            self.made[key] = replace(self.made[key], why=why, examples=examples)
            return answer
        self.made[key] = Guess(key, label, None, options, free, why=why, examples=examples)
        if assume is None:
            raise QuestionError(self.questions())
        return assume

    def questions(self) -> list[Guess]:
        """Returns the open questions. While a main field's column is one, those that follow from it wait."""
        waiting = [guess for guess in self.made.values() if guess.value is None]
        first = [guess for guess in waiting if guess.key.partition(":")[0] in _FIRST]
        return first if any(guess.key.partition(":")[0] != "encoding" for guess in first) else waiting

    def has_open_fields(self) -> bool:
        """Whether a field's column is still in question. Until it is settled, faults in rows say little."""
        return any(field_of(question.key) for question in self.questions())

    def note(self, place: str, text: str, /, **fields: object) -> None:
        """Adds a line for the planner, once. `fields` are filled into `text`."""
        line = str(Problem(place, text.format(**fields) if fields else text))
        if len(self.notes) < MAX_PROBLEMS and line not in self.notes:
            self.notes.append(line)

    def note_left_out(self, place: str, cell: Cell) -> None:
        """Tells the planner of a title, total or remark that is not read."""
        self.note(place, _('"{text}" was left out'), text=text_of(cell)[:60])

    def _fitting(self, key: str, options: Mapping[str, str], free: bool) -> str | None:
        given = self.given(key)
        if given is None or free or given in options or self.is_corrected(key):
            return given
        del self._remembered[fold(key)]
        return None


def field_of(key: str) -> str | None:
    """Returns the role that a question is about, if it asks which column has one."""
    kind = key.partition(":")[0]
    return kind.removesuffix(FIELD_SUFFIX) if kind.endswith(FIELD_SUFFIX) else None


def translated(options: Mapping[str, str]) -> dict[str, str]:
    """Returns the options with their titles in the user's language."""
    return {value: _(text) for value, text in options.items()}


def listed(names: list[str], most: int = 8) -> str:
    """Lists the first few names, for a message."""
    return _(", ").join(names[:most]) + (" …" if len(names) > most else "")
