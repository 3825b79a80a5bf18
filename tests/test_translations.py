import re

import polib
import pytest
from babel.messages.extract import extract_from_dir

import resources

ROOT = resources.FOLDER.parent
KEYWORDS = {"_": None, "N_": None, "ngettext": (1, 2)}


@pytest.fixture(scope="module")
def used():
    found = [
        entry[2]
        for name in ("core", "fjsp_desktop")
        for entry in extract_from_dir(ROOT / name, keywords=KEYWORDS)
    ]
    return {message if isinstance(message, str) else message[0] for message in found}


@pytest.fixture(scope="module")
def entries():
    return polib.pofile(str(resources.FOLDER / "translations" / "zh_CN.po"))


def test_every_string_is_translated_and_every_translation_used(used, entries):
    assert {entry.msgid for entry in entries.translated_entries()} == used


def test_translations_keep_their_fields(entries):
    def fields(text):
        return set(re.findall(r"{[^}]*}|\*\.\w+|%\w", text))

    pairs = [(entry.msgid_plural or entry.msgid, entry.msgstr or entry.msgstr_plural[0]) for entry in entries]
    assert [english for english, chinese in pairs if fields(english) != fields(chinese)] == []
