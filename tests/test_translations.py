import ast
import re
from collections import Counter

import polib
import pytest

from fjsp_desktop.common import resources

ROOT = resources.FOLDER.parent
KEYWORDS = ("_", "N_", "ngettext")


@pytest.fixture(scope="module")
def used():
    # From the syntax tree, because before Python 3.12 a tokeniser does not see into f-strings.
    return {
        node.args[0].value
        for name in ("core", "fjsp_desktop")
        for file in (ROOT / name).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) in KEYWORDS
        and isinstance(node.args[0], ast.Constant)
    }


@pytest.fixture(scope="module")
def entries():
    files = (resources.FOLDER / "translations" / "zh_CN").glob("*.po")
    return [entry for file in files for entry in polib.pofile(str(file))]


def test_no_string_has_two_translations(entries):
    assert [text for text, count in Counter(entry.msgid for entry in entries).items() if count > 1] == []


def test_every_string_is_translated_and_every_translation_used(used, entries):
    assert {entry.msgid for entry in entries if entry.translated()} == used


def test_each_thing_has_one_term(entries):
    texts = [entry.msgstr or entry.msgstr_plural[0] for entry in entries]
    assert [text for text in texts if re.search("工件|优先级|基数|工序号|部件|交货期|调机工", text)] == []


def test_translations_keep_their_fields(entries):
    def fields(text):
        return set(re.findall(r"{[^}]*}|\*\.\w+|%\w", text))

    pairs = [(entry.msgid_plural or entry.msgid, entry.msgstr or entry.msgstr_plural[0]) for entry in entries]
    assert [english for english, chinese in pairs if fields(english) != fields(chinese)] == []
