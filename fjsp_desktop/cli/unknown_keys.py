"""Takes the answers about a shop's unknown keys, and refuses to plan while one is open."""

import argparse
import shlex
import sys

from core.formats.json.key_answers import answered, answers_by_name, open_keys, question, suggestion
from core.formats.source import MAX_PROBLEMS
from core.i18n import _
from core.model.problems import Problem
from core.model.project import Project
from core.model.unknown_keys import UnknownKeysError

MOST_ASKED = 40


def with_keys_settled(project: Project, options: argparse.Namespace) -> Project:
    """Applies the answers about unknown keys. A command that plans nothing only names the open ones."""
    answers = answers_by_name(project, dict(options.key), others_are_own=options.other_columns == "ignore")
    answered_keys = {key for _model, key in answers}
    for name, _meaning in options.key:
        if name not in answered_keys:
            print(_("{flag} has no effect on this file").format(flag=f"--key {name}"), file=sys.stderr)
    project = answered(project, answers)
    unknown = open_keys(project)
    if unknown and getattr(options, "plans", True):
        likely = {each.key: meant for each in unknown[:MOST_ASKED] if (meant := suggestion(each))}
        flags = " ".join(f"--key {shlex.quote(f'{key}={meant}')}" for key, meant in likely.items())
        advice = _(
            "Correct the file, or say what each key means: {flags}. "
            "If the rest are your own notes, add --other-columns ignore"
        ).format(flags=flags or "--key NAME=KEY")
        raise UnknownKeysError([*map(question, unknown[:MOST_ASKED]), Problem("", advice)])
    for each in unknown[:MAX_PROBLEMS]:
        print(question(each), file=sys.stderr)
    return project
