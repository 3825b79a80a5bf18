"""Bytes to text, in whichever encoding a file was saved."""

import codecs
import re
from contextlib import suppress

from core.formats.guesses import Guesses
from core.formats.source import refuse
from core.i18n import N_, _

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


def decode(data: bytes, name: str, guesses: Guesses) -> str:
    """Lines end in a bare line feed."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    options = {key: _(text) for key, text in ENCODINGS.items()}
    encoding = guesses.decide(f"encoding:{name}", _("Encoding"), encoding, options, free=True)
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
        refuse(name, _("this is neither text nor a workbook that can be read"))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked(data: bytes) -> str:
    head = data[:2000].rstrip(b"\0")
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    lenient = sample.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", lenient)) > 4 * lenient.count("\ufffd"):
        return "utf-8"  # damaged, and no code page would mend it
    if _is_chinese(sample):
        return "gb18030"
    big5_words_only = re.sub(rb"([\xa4-\xc6][\x40-\x7e\xa1-\xfe]){2,}", b"", sample).isascii()
    if big5_words_only or re.search("工[件序單]|機[器台]|時間|訂單", sample.decode("cp950", "replace")):
        return "cp950"
    high = sum(map(len, re.findall(rb"[\x80-\xff]+", sample)))
    if sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) < high / 2:
        # Read as Western, Polish and Czech letters turn into signs in the middle of words.
        central = rb"[\x8a\x8d-\x8f\x9a\x9d\x9e]|[a-z][\xb3\xb9\xbf\x9c\x9f\xec\xf9][a-z]|\xa3[a-z\xb9]|\xe8k"
        return "cp1250" if re.search(central, sample) else "cp1252"
    return _by_statistics(sample)


def _is_chinese(sample: bytes) -> bool:
    """Other code pages often decode as GB18030 too, but to rare characters, or inside Latin words."""
    text = sample.decode("gb18030", "replace")
    wide = re.findall("[^\0-\x7f]", text)
    common = sum(b"\xa1" <= sign.encode("gb2312", "ignore") < b"\xd8" or sign in "—–\xa0" for sign in wide)
    inside_words = len(re.findall("[a-z][^\0-\x7f—–\xa0][a-z]", text))
    if "\ufffd" in text[:-1]:
        return False
    return common - inside_words >= 0.6 * len(wide) or bool(re.search("工[件序]|机[器床]|时间|订单", text))


def _by_statistics(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    if re.search(rb"[\xc0-\xdf][\xe0-\xff]{3}", sample) and not re.search(rb"[\x81-\x90\xa1-\xa7]", sample):
        return "cp1251"  # capitalised words; too short a text for the statistics to tell
    best = from_bytes(sample, cp_isolation=list(ENCODINGS)[2:]).best()
    return best.encoding if best else "cp1252"
