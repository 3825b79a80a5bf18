"""A short text in a code page is read right or asked about."""

import pytest

from core.formats.importer import import_files
from tests.support.imports import text_file

NAMES = {
    "cp949": [
        "선반",
        "밀링",
        "드릴",
        "연삭기",
        "용접",
        "검사",
        "머시닝센터",
        "호빙",
        "방전",
        "쇼트",
        "벤딩",
        "톱",
    ],
    "cp950": ["車床", "銑床", "鑽床", "磨床", "沖床", "品檢", "電鍍", "放電", "滾齒", "研磨", "烤漆", "捲圓"],
    "gb18030": [
        "车床",
        "铣床",
        "钻床",
        "磨床",
        "冲床",
        "质检",
        "电镀",
        "插齿",
        "滚齿",
        "研磨",
        "烤漆",
        "卷圆",
    ],
    "cp932": [
        "旋盤",
        "フライス",
        "ボール盤",
        "研削",
        "溶接",
        "検査",
        "放電",
        "歯切",
        "塗装",
        "曲げ",
        "鍛造",
        "鋸",
    ],
}


def reading_of(names, encoding, folder, /, **answers):
    rows = "".join(f"J{at},1,{name},5\n" for at, name in enumerate(names))
    return import_files([text_file(folder, "Job,Op,Machine,Time\n" + rows, encoding=encoding)], answers)


@pytest.mark.parametrize("encoding", NAMES)
def test_twenty_rows_are_read_right(encoding, tmp_path):
    shop = reading_of((NAMES[encoding] * 2)[:20], encoding, tmp_path).valid_instance()
    assert [machine.name for machine in shop.machines] == NAMES[encoding]


@pytest.mark.parametrize("encoding", NAMES)
def test_one_name_is_read_right_or_asked_about(encoding, tmp_path):
    for name in NAMES[encoding]:
        reading = reading_of([name], encoding, tmp_path)
        if questions := reading.guesses.questions():
            assert name in questions[0].options[encoding]
            reading = reading_of([name], encoding, tmp_path, encoding=encoding)
        assert reading.valid_instance().machines[0].name == name
