"""Chromosomes as the paper writes them: `123123123 121331223 001`."""

import re
import unicodedata
from collections.abc import Sequence

from core.i18n import _
from core.model.evolution import Chromosome
from core.model.problems import InputError, Problem

LONGEST_GENE = 9


def segments(chromosome: Chromosome, most_genes: int | None = None) -> tuple[str, str, str]:
    """Writes the three segments as text, with commas between the genes once any has two digits."""
    separator = "," if max((*chromosome.machines, *chromosome.jobs), default=0) > 9 else ""

    def written(genes: Sequence[int]) -> str:
        shown = genes[:most_genes]
        return separator.join(map(str, shown)) + ("…" if len(shown) < len(genes) else "")

    return written(chromosome.machines), written(chromosome.jobs), f"{chromosome.terminal:03.0f}"


def read_genes(segment_name: str, text: str, count: int) -> tuple[int, ...]:
    """Reads `count` genes: a digit each, or numbers with commas, dashes or spaces between them."""
    words = [word for word in re.split(r"[\s,;、-]+", unicodedata.normalize("NFKC", text)) if word]
    for word in words:
        if not word.isdecimal():
            cause = _('"{text}" is not a number').format(text=word[:20])
            raise InputError([Problem(segment_name, cause)])
    if len(words) != count and "," not in text:
        words = list("".join(words))
    if len(words) != count:
        cause = _("there are {given}, but the shop has {count} operations to plan")
        raise InputError([Problem(segment_name, cause.format(given=len(words), count=count))])
    # No shop has a machine or a job with a longer number, so the rest need not be read.
    return tuple(int(word[:LONGEST_GENE]) for word in words)
