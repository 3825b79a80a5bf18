"""What is wrong with an input, and the errors that carry it."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing that is wrong, and where."""

    place: str
    """Where, in a planner's words: 'Job "Shaft", step 2' or 'Row 3, column M1'."""
    cause: str
    path: tuple[str | int, ...] = ()
    """Where, by the file's keys and indices from 0: ("jobs", 0, "operations", 1, "times", "Mill")."""

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class ProblemError(Exception):
    """An error with one or more problems, each fit to be shown to the user."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InputError(ProblemError, ValueError):
    """The input cannot be used. `problems` holds every reason."""


class PinsMissedError(ProblemError):
    """The search found no plan that keeps every pin. `problems` names those that its best try missed."""
