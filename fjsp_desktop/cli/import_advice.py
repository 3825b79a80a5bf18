"""Words an import's open questions and refusals, each with the options that get past it."""

import shlex
from collections.abc import Sequence

from core.formats.guesses import NONE, Guess, field_of
from core.i18n import _
from core.model.problems import Problem

_SHAPES = {"start": "DATE", "lead_days": "N", "agv_speed": "N|none", "cannot": "MARK|none"}
_BY_SUBJECT = ("sheet", "column", "status", "unit", "flag", "location")
_EXPLAINED = ("encoding", "shifts", "bad_rows", "step_in_order", "repeats", "agv_speed")


def flag(key: str) -> str:
    """Returns the option under which a question with this key is answered."""
    return "--" + key.partition(":")[0].replace("_", "-")


def question_lines(questions: Sequence[Guess]) -> list[Problem]:
    """Words each question with its examples and its option. An answer that serves several is given once."""
    lines: list[Problem] = []
    advice = [_advice(question) for question in questions]
    for at, question in enumerate(questions):
        lines.append(question.why or Problem("", question.label))
        lines += [Problem("", f"  {example}") for example in question.examples]
        if advice[at] not in advice[at + 1 :]:
            lines += [Problem("", line) for line in advice[at]]
    return lines


def with_advice(problems: Sequence[Problem], is_only_table: bool) -> list[Problem]:
    """Adds to a refusal of a table's cells what can be done besides mending them."""
    tables = [table for problem in problems if (table := getattr(problem.place, "table", None))]
    if not tables:
        return list(problems)
    ways = [_("Mend the file or, if a column is misread, name its role with --column HEADER=ROLE")]
    if not is_only_table:
        ways.append(_leave_out(tables[0]))
    return [*problems, *(Problem("", way) for way in ways)]


def _advice(question: Guess) -> list[str]:
    key, _colon, subject = question.key.partition(":")
    if role := field_of(question.key):
        return _field_advice(question, role, subject)
    answers = "|".join(question.options)
    if key == "encoding" or (key == "cannot" and len(question.options) == 1):
        answers = next(iter(question.options))
    elif key in _SHAPES:
        answers = _SHAPES[key]
    answer = f"{subject}={answers}" if key in _BY_SUBJECT else answers
    lines = [_settle(f'{flag(key)} "{answer}"' if " " in answer else f"{flag(key)} {answer}")]
    if key in _EXPLAINED and len(question.options) > 1:
        lines += [f"  {flag(key)} {value:7} {text}" for value, text in question.options.items()]
    if key == "other_columns":
        lines.append(_("To read one of them, name its role with --column HEADER=ROLE"))
    return lines


def _field_advice(question: Guess, role: str, table: str) -> list[str]:
    lines = [_settle(f"--column HEADER={role}")]
    for letter, header in question.options.items():
        answer = NONE if letter == NONE else header
        lines.append(f"  --column {_quoted(f'{answer}={role}')}")
    if role == "machine":
        lines.append(_("If each machine has a column of times, give --layout wide"))
    if table in question.label:
        lines.append(_leave_out(table))
    return lines


def _settle(option: str) -> str:
    return _("Settle it with {flag}").format(flag=option)


def _leave_out(table: str) -> str:
    return _("To leave the table out, give --sheet {answer}").format(answer=_quoted(f"{table}=ignore"))


def _quoted(answer: str) -> str:
    """Uses double quotes, which Windows' shells read too."""
    return answer if shlex.quote(answer) == answer else f'"{answer}"'
