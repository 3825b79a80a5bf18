"""A code page is confirmed once, with the names in view."""

import pytest

from core.formats.files import load
from core.formats.importer import import_files
from fjsp_desktop.cli.main import main
from tests.support.imports import text_file

NAMES = {
    "cp1254": ["Taşlama", "Kaynak", "Büküm", "Isıl işlem", "Dövme"],
    "cp1250": ["Hegesztő", "Maró", "Fúró", "Köszörű", "Fűrész"],
    "cp1253": ["Τόρνος", "Φρέζα", "Δράπανο", "Πριόνι", "Πρέσα"],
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


def file_of(names, encoding, folder, name="shop.csv"):
    rows = "".join(f"{name[0]}{at},1,{machine},5\n" for at, machine in enumerate(names))
    return text_file(folder, "Job,Op,Machine,Time\n" + rows, name, encoding)


def machines(reading):
    return [machine.name for machine in reading.valid_instance().machines]


@pytest.mark.parametrize("encoding", NAMES)
def test_the_code_page_is_suggested_with_its_names_and_kept(encoding, tmp_path):
    names = NAMES[encoding]
    path = file_of((names * 4)[:20], encoding, tmp_path)
    [question] = import_files([path]).guesses.questions()
    assert next(iter(question.options)) == encoding and names[0] in str(question.why)
    reading = import_files([path], {question.key: encoding})
    assert machines(reading) == names
    tomorrow = file_of(names[:1], encoding, tmp_path, "tomorrow.csv")
    assert machines(import_files([tomorrow], profile=reading.profile)) == names[:1]


@pytest.mark.parametrize("encoding", NAMES)
def test_the_true_reading_of_one_name_is_offered(encoding, tmp_path):
    name = NAMES[encoding][0]
    [question] = import_files([file_of([name], encoding, tmp_path)]).guesses.questions()
    assert name in question.options[encoding]


def test_one_answer_serves_several_files_and_leaves_unicode_alone(tmp_path):
    paths = [
        file_of(["Taşlama"], "cp1254", tmp_path, "a.csv"),
        file_of(["Büküm ş"], "cp1254", tmp_path, "b.csv"),
        file_of(["Fräse"], "utf-8", tmp_path, "c.csv"),
    ]
    for key in ("encoding", "encoding:a.csv"):
        assert machines(import_files(paths, {key: "cp1254"})) == ["Taşlama", "Büküm ş", "Fräse"]


def test_a_json_shop_in_a_code_page_is_asked_about_too(tmp_path, capsys):
    text = """{"format": "fjsp-instance", "version": 1, "machines": [{"name": "Taşlama"}],
        "jobs": [{"name": "A", "operations": [{"times": {"Taşlama": 3}}]}]}"""
    path = text_file(tmp_path, text, "shop.json", "cp1254")
    command = ["convert", str(path), str(tmp_path / "out.json")]
    assert main(command) == 2 and "--encoding cp1254" in capsys.readouterr().err
    assert main([*command, "--encoding", "cp1254"]) == 0
    assert load(tmp_path / "out.json") == load(path, answers={"encoding": "cp1254"})
    assert load(tmp_path / "out.json").machines[0].name == "Taşlama"
