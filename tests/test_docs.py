"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import core
from fjsp_desktop.cli.main import main
from fjsp_desktop.common import resources

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def among_the_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(resources.FOLDER / "samples", tmp_path / "samples"))


def test_the_command_line_examples(among_the_samples):
    lines = "".join(examples("command-line.md", "sh")).replace("\\\n", " ").splitlines()
    commands = [shlex.split(line)[1:] for line in lines]
    assert {command[0] for command in commands} == {
        "solve",
        "check",
        "convert",
        "compare",
        "fleet",
        "replan",
        "update",
        "promise",
        "risk",
        "change",
        "late",
        "load",
    }
    assert [main(command) for command in commands] == [0] * len(commands)


@pytest.mark.parametrize("code", examples("python-api.md", "python"), ids=lambda code: "")
def test_the_python_examples(code, among_the_samples):
    assert "assert " in code
    exec(code, {})


def test_every_public_name_is_documented():
    text = (ROOT / "docs" / "python-api.md").read_text("utf-8")
    assert [name for name in core.__all__ if f"`{name}" not in text or not getattr(core, name)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if heading:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
