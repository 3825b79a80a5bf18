"""Bytes to text, in whichever encoding a file was saved."""

import codecs
import re
from contextlib import suppress

from core.formats.code_pages import likely_code_pages
from core.formats.guesses import Guesses, translated
from core.formats.source import refuse
from core.i18n import N_, _
from core.model.problems import Problem

ENCODINGS = {
    "utf-8": N_("UTF-8"),
    "utf-16": N_("UTF-16"),
    "gb18030": N_("Simplified Chinese (GB18030)"),
    "cp950": N_("Traditional Chinese (Big5)"),
    "cp932": N_("Japanese (Shift JIS)"),
    "cp949": N_("Korean (Windows-949)"),
    "cp1252": N_("Western European (Windows-1252)"),
    "cp1250": N_("Central European (Windows-1250)"),
    "cp1251": N_("Cyrillic (Windows-1251)"),
    "cp1253": N_("Greek (Windows-1253)"),
    "cp1254": N_("Turkish (Windows-1254)"),
}
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000


def decode(data: bytes, name: str, guesses: Guesses, may_ask: bool = False) -> str:
    """Lines end in a bare line feed."""
    encoding = _settle(data, name, guesses, may_ask)
    try:
        text = data.decode(encoding)
        text.encode()
    except (LookupError, ValueError) as error:
        if not isinstance(error, UnicodeDecodeError):
            refuse(name, _('"{encoding}" is not a known encoding'), encoding=encoding)
        line = data.count(b"\n", 0, error.start) + 1
        refuse(name, _("line {line} is not text in the encoding {encoding}"), line=line, encoding=encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    text = re.sub('(?<=[^\0])\0{1,40}(?=[,;\t|"\r\n])', "", text)  # fixed-width fields are padded so
    if "\0" in text:
        refuse(name, _("this is neither text nor a workbook that can be read"))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _settle(data: bytes, name: str, guesses: Guesses, may_ask: bool) -> str:
    key, label, options = f"encoding:{name}", _("Encoding"), translated(ENCODINGS)
    if certain := unicode_encoding(data):
        return guesses.decide(key, label, certain, options, free=True, routine=True)
    likely = likely_code_pages(data)
    if len(likely) == 1 or not may_ask:
        return guesses.decide(key, label, likely[0], options, free=True)
    line = next(line for line in data.splitlines() if not line.isascii())
    samples = {page: f"{options[page]}: {line.decode(page, 'replace')[:30]}" for page in likely}
    why = Problem(
        name,
        _("the text is too short to tell its encoding: {samples}").format(
            samples=_("; ").join(samples.values())
        ),
    )
    return guesses.ask(key, label, samples, why, free=True, meanwhile=likely[0])


def unicode_encoding(data: bytes) -> str | None:
    """None for text in a code page."""
    if marked := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None):
        return marked
    head = data[:2000].rstrip(b"\0")
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    lenient = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE].decode(
        errors="replace"
    )
    # Mostly UTF-8 is damaged UTF-8, and no code page would mend it.
    return "utf-8" if len(re.findall("[^\0-\x7f\ufffd]", lenient)) > 4 * lenient.count("\ufffd") else None
