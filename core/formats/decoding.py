"""Bytes to text, in whichever encoding a file was saved."""

import codecs
import re
from contextlib import suppress

from core.formats.guesses import Guesses, listed, translated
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
    "cp1257": N_("Baltic (Windows-1257)"),
    "cp1255": N_("Hebrew (Windows-1255)"),
    "cp1256": N_("Arabic (Windows-1256)"),
    "cp874": N_("Thai (Windows-874)"),
}
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000
_NAMES_SHOWN = 3
_FOREIGN = re.compile(rb"[\x80-\xff]")


def decode(
    data: bytes, name: str, guesses: Guesses, may_ask: bool = False, among_others: bool = False
) -> str:
    """Returns the file's text, with lines that end in a bare line feed.

    With `may_ask`, a code page is a question. With `among_others`, an answer for all files leaves Unicode be.
    """
    encoding = _choose_encoding(data, name, guesses, may_ask, among_others)
    try:
        text = data.decode(encoding)
        text.encode()
    except (LookupError, ValueError) as error:
        if not isinstance(error, UnicodeDecodeError):
            refuse(name, _('"{encoding}" is not a known encoding'), encoding=encoding)
        line = data.count(b"\n", 0, error.start) + 1
        refuse(name, _("line {line} is not text in the encoding {encoding}"), line=line, encoding=encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        text = re.sub('(?<=[^\0])\0{1,40}(?=[,;\t|"\r\n])', "", text)  # fixed-width fields are padded so
    if "\0" in text:
        refuse(name, _("this is neither text nor a workbook that can be read"))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _choose_encoding(data: bytes, name: str, guesses: Guesses, may_ask: bool, among_others: bool) -> str:
    key = f"encoding:{name}"
    label = _("Encoding")
    options = translated(ENCODINGS)
    if certain := unicode_encoding(data):
        if among_others or data.startswith(tuple(mark for mark, _encoding in _MARKS)):
            return certain
        return guesses.decide(key, label, certain, options, free=True, routine=True)
    sample = _foreign_lines(data)
    confirmed = _confirmed_encoding(guesses)
    suggestion = confirmed or _suggested_encoding(sample)
    if not may_ask:
        return guesses.decide(key, label, suggestion, options, free=True)
    readings = {}
    for page in dict.fromkeys([suggestion, *ENCODINGS]):
        names = _names_in(sample, page)
        if names and (page == suggestion or names.replace("\xa0", "").isprintable()):
            readings[page] = str(Problem(options.get(page, page), names))
    if confirmed in readings:
        return guesses.decide(key, label, suggestion, readings, free=True)
    if not readings or b"\0" in data.rstrip(b"\0")[:20]:
        return guesses.decide(key, label, suggestion, options, free=True)  # no text, which `decode` reports
    likeliest = next(iter(readings))
    cause = _("the text is not Unicode, so check that its names read right. {reading}")
    why = Problem(name, cause.format(reading=readings[likeliest]))
    return guesses.ask(key, label, readings, why, free=True, assume=likeliest)


def _suggested_encoding(sample: bytes) -> str:
    import chardet  # few files need it, and the window starts sooner without

    pages = [page for page in ENCODINGS if not page.startswith("utf")]
    found = chardet.detect(sample, include_encodings=pages, compat_names=False)["encoding"] or "cp1252"
    return "cp950" if found == "big5hkscs" else found


def _confirmed_encoding(guesses: Guesses) -> str | None:
    """The answer for an earlier file of the same import."""
    asked = (guess for guess in guesses.made.values() if guess.key.startswith("encoding:") and guess.why)
    return next((guess.value for guess in asked), None)


def _names_in(sample: bytes, encoding: str) -> str:
    """The first few cells that are not ASCII. Empty if the bytes are not text in this encoding."""
    try:
        text = "" if encoding.startswith("utf") else sample.decode(encoding)
    except (LookupError, ValueError):
        return ""
    cells = (
        cell.strip(" ")[:30] for cell in re.split('[,;\t|"\r\n\0]', text[:_SAMPLE]) if not cell.isascii()
    )
    return listed(list(dict.fromkeys(cells)), _NAMES_SHOWN)


def _foreign_lines(data: bytes) -> bytes:
    """The first lines that are not ASCII: only they tell encodings apart."""
    lines = []
    size = 0
    position = 0
    while size < _SAMPLE and (found := _FOREIGN.search(data, position)):
        begin = max(position, data.rfind(b"\n", position, found.start()) + 1)
        position = data.find(b"\n", found.start()) + 1 or len(data)
        lines.append(data[begin:position])
        size += position - begin
    return b"".join(lines)


def unicode_encoding(data: bytes) -> str | None:
    """Returns the Unicode encoding that the bytes are in, or None for text in a code page."""
    if marked := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None):
        return marked
    head = data[:2000].rstrip(b"\0")
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    lenient = _foreign_lines(data)[:_SAMPLE].decode(errors="replace")
    # Mostly UTF-8 is damaged UTF-8, and no code page would mend it.
    return "utf-8" if len(re.findall("[^\0-\x7f\ufffd]", lenient)) > 4 * lenient.count("\ufffd") else None
