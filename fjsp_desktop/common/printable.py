"""Users' text made fit to be drawn."""

import re

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Puts a space for each control character. Fonts have no sign for those, and SVG forbids most."""
    return _UNPRINTABLE.sub(" ", text)
