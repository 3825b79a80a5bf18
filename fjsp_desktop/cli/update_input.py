"""Taking in today's export, for `fjsp update` and `fjsp replan --with`."""

import argparse
import shlex
from collections.abc import Sequence
from pathlib import Path

from core.i18n import N_, _
from core.model.news import News, Topic, tally
from core.model.problems import InputError, Problem
from core.model.project import Project
from core.planning.edits import refuse
from core.project.outcome import Outcome
from core.project.present import present
from core.project.updating import preview
from core.update.last_export import import_base
from core.update.questions import KEEP, REMOVE, Answers, Ask, Question
from fjsp_desktop.cli.change_flags import moment
from fjsp_desktop.cli.inputs import read_files

_BY_SUBJECT = {
    Ask.SAME_ORDER: ("ORDER=NAME|none", N_("which of the export's orders an order of the shop is")),
    Ask.SAME_STEPS: ("ORDER=names|numbers", N_("what tells an order's steps apart, if they were renumbered")),
    Ask.RUNNING_ON: ("JOB:NUMBER=MACHINE|none", N_("where a started step is running")),
}


def add_answer_options(parser: argparse.ArgumentParser) -> None:
    """Adds a flag for each kind of question that an update may ask."""
    add = parser.add_argument_group(_("answers to the update's questions")).add_argument
    add(f"--{Ask.MISSING}", choices=(KEEP, REMOVE), help=_("for open work that the export no longer lists"))
    for kind, (shape, text) in _BY_SUBJECT.items():
        add(f"--{kind}", action="append", default=[], metavar=shape, help=_(text))


def update_from(
    project: Project,
    options: argparse.Namespace,
    export: Sequence[Path],
    overrule: bool = False,
    unlisted: str | None = None,
) -> Outcome:
    """Reads the files with the options' answers, and updates the project to `--now`."""
    instance = project.instance
    answers = _answers(options)
    reading = read_files(list(export), options, import_base(project), project.import_profile, is_update=True)
    now = present(instance) if options.now is None else moment(instance, options.now)
    result = preview(project, reading, now, answers, overrule=overrule, unlisted=unlisted)
    asked = {(question.kind, question.subject) for question in result.questions}
    for kind, subject in answers.keys() - asked - {(Ask.MISSING, "")}:
        refuse(f"--{kind}", _('there is no "{name}" to which this could apply').format(name=subject))
    if result.open_questions:
        raise InputError(problem for question in result.open_questions for problem in _asked(question))
    assumed = [_assumed(each) for each in result.questions if (each.kind, each.subject) not in answers]
    outcome = Outcome(result.project, (*result.news, *assumed))
    if not overrule and any(item.topic == Topic.DISPUTED for item in outcome.news):
        advice = _("What was reported stays. To let the export hold, use fjsp update with --overrule.")
        outcome = outcome.with_news(advice)
    return outcome.with_news(tally(outcome.news))


def _answers(options: argparse.Namespace) -> Answers:
    answers = {(Ask.MISSING, ""): options.missing} if options.missing else {}
    for kind, (shape, _text) in _BY_SUBJECT.items():
        for text in getattr(options, kind.replace("-", "_")):
            subject, _sign, answer = text.rpartition("=")
            if not subject or not answer:
                refuse(f"--{kind}", _('"{text}" is not of the form {shape}').format(text=text, shape=shape))
            answers[kind, subject] = answer
    return answers


def _asked(question: Question) -> list[Problem]:
    """Returns the question, and a line for each answer with the flag that gives it."""
    choices = [
        Problem("", f"  {_flag(question, answer)}   {text}") for answer, text in question.options.items()
    ]
    return [Problem(question.subject, question.text), Problem("", _("Answer with one of:")), *choices]


def _assumed(question: Question) -> News:
    assert question.answer is not None
    others = "|".join(answer for answer in question.options if answer != question.answer)
    text = _('{question} Taken as "{answer}". Otherwise use {flag}').format(
        question=Problem(question.subject, question.text),
        answer=question.options[question.answer],
        flag=_flag(question, others),
    )
    return News(Topic.FILE, "", text)


def _flag(question: Question, answer: str) -> str:
    value = f"{question.subject}={answer}" if question.subject else answer
    return f'--{question.kind} "{value}"' if shlex.quote(value) != value else f"--{question.kind} {value}"
