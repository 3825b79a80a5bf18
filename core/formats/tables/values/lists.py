"""Several names, or pairs of machine and time, in one cell."""

import re
from collections.abc import Iterable

from core.formats.sheets.cells import Cell, Literal, is_mark, text_of
from core.formats.tables.values.labels import skeleton

PAIR = re.compile(
    r"([^,;|、/，；\n:：=(（]{1,80}?) ?[:：=(（] ?"  # the machine
    r"(\d+(?:[.,]\d+)?)[)）]?\s*(?:[,;|、/，；\s]\s*|$)"
)


def machines_in(text: str) -> list[str]:
    """Splits a list of machines, such as "M1, M2" or "M1/M2"."""
    return _pieces(text, r"[,，;；|、/\n]| or |或")


def names_in(cell: Cell) -> list[str]:
    """Splits a list of orders, steps or workers. Their names often hold a slash, so that parts nothing."""
    if isinstance(cell, Literal):
        return [cell]
    return (
        [] if is_mark(cell) else _pieces(cell if isinstance(cell, str) else text_of(cell), r"[,，;；|、+\n]")
    )


def _pieces(text: str, separators: str) -> list[str]:
    pieces = stripped(re.split(separators, unbracketed(text)))
    words = pieces[0].split() if len(pieces) == 1 else []
    numbered = len(words) > 1 and len(set(map(skeleton, words))) == 1 and "#" in skeleton(words[0])
    return words if numbered else pieces


def unbracketed(text: str) -> str:
    """Returns the text without the brackets around it."""
    return text[1:-1] if text[:1] + text[-1:] in ("[]", "{}", "()", "（）", "【】") else text


def stripped(pieces: Iterable[str]) -> list[str]:
    """Returns the pieces that are not blank, without spaces and quotation marks around them."""
    return [text for piece in pieces if (text := piece.strip(" '\""))]
