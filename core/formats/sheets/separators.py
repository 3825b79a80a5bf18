"""Which sign parts the cells of a text."""

import csv
import re

from core.formats.guesses import Guesses
from core.formats.source import refuse
from core.i18n import N_, _
from core.model.problems import Problem

SEPARATORS = {
    "tab": ("\t", N_("Tab")),
    "semicolon": (";", N_("Semicolon")),
    "bar": ("|", N_("Vertical bar")),
    "comma": (",", N_("Comma")),
    "wide-comma": ("，", N_("Chinese comma")),
    "space": (" ", N_("Spaces")),
}
_NAMES = {sign: name for name, (sign, _title) in SEPARATORS.items()}
_USUAL = "\t;|,，"
_UNUSUAL = "`^~¦§\x01\x1f"
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMA = re.compile(r"(?<![\d,])(\d+),(\d+)(?![\d,])")
_SAMPLE_LINES = 60


def choose_separator(text: str, name: str, guesses: Guesses, declared: str | None = None) -> str:
    """Returns the sign that the planner names, the file declares or its first lines show; else a question."""
    key = f"delimiter:{name}"
    label = _("Separator")
    options = {each: _(title) for each, (_sign, title) in SEPARATORS.items()}
    lines = _sample(text)
    candidates = [declared] if declared else _candidates(lines)
    sign = candidates[0] if len(candidates) == 1 else _sniffed(lines, candidates)
    if sign:
        answer = guesses.decide(key, label, _NAMES.get(sign, sign), options, free=True, routine=True)
    else:
        names = [_NAMES.get(each, each) for each in candidates]
        cause = _('it is not clear which sign separates the cells, as in "{line}"')
        why = Problem(name, cause.format(line=text.strip().partition("\n")[0][:60]))
        answer = guesses.ask(key, label, {each: options.get(each, each) for each in names}, why, free=True)
    if answer in SEPARATORS:
        return SEPARATORS[answer][0]
    answer = answer.replace("\\t", "\t")
    if len(answer) != 1 or answer in '"\r\n\0':
        cause = _('"{value}" is neither a single sign nor one of {known}')
        refuse(label, cause, value=answer, known=", ".join(options))
    return answer


def _sample(text: str) -> list[str]:
    """The first lines, without the signs that are plainly a cell's own."""
    lines = [line for line in _QUOTED.sub("x", text[:100_000]).split("\n") if line.strip()]
    return [
        _DECIMAL_COMMA.sub(r"\1.\2", line) if re.search("[\t;|` ]", line) else line
        for line in lines[:_SAMPLE_LINES]
    ]


def _candidates(lines: list[str]) -> list[str]:
    """The signs that are on the most lines. `csv.Sniffer` alone gives up at a title or a short row."""
    counts = {sign: sum(sign in line for line in lines) for sign in _USUAL + _UNUSUAL}
    spaced = sum(len(line.split()) > 2 for line in lines)
    usual = max(counts[sign] for sign in _USUAL)
    unusual = max(counts[sign] for sign in _UNUSUAL)
    if unusual > usual and unusual >= spaced:
        return [sign for sign in _UNUSUAL if counts[sign] == unusual]
    if spaced > 1.5 * usual:
        return [" "]
    return [sign for sign in _USUAL if usual and counts[sign] >= 0.8 * usual] or [","]


def _sniffed(lines: list[str], candidates: list[str]) -> str | None:
    sniffer = csv.Sniffer()
    # It knows only ASCII signs, and would take an apostrophe for a quotation mark.
    digits = {sign: str(at) for at, sign in enumerate(candidates)}
    sniffer.preferred = list(digits.values())
    signs = ("".join(digits[sign] for sign in line if sign in digits) for line in lines)
    try:
        found = sniffer.sniff("\n".join(filter(None, signs)), delimiters="".join(digits.values()))
    except csv.Error:
        return None
    return candidates[int(found.delimiter)]
