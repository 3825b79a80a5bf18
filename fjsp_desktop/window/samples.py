"""The sample shops, with their names in the interface's language."""

import json
from pathlib import Path
from typing import Any

from core.formats.atomic import write_atomically
from core.formats.json.project import read_project
from core.i18n import N_, _
from core.model.problems import InputError, Problem
from core.model.project import Project
from fjsp_desktop.common import language
from fjsp_desktop.common.resources import FOLDER

SAMPLES = {
    "machining-shop": N_("Machining shop"),
    "week": N_("A week with shifts and due dates"),
    "pump-plant": N_("A pump plant with assemblies, workers and tools"),
    "heat-treatment": N_("A heat-treatment shop with ovens"),
    "three-by-three": N_("3 jobs on 3 machines"),
    "six-by-six": N_("6 jobs on 6 machines (not the paper's instance)"),
}
EXPORTS = ("monday.xlsx", "tuesday.xlsx")


def copy_sample_exports(folder: Path) -> None:
    """Writes the sample exports into `folder`, but never over a different file of the same name."""
    contents = {folder / name: (FOLDER / "samples" / name).read_bytes() for name in EXPORTS}
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError([Problem(path.name, _("another file has this name; choose another folder"))])
    for path, content in contents.items():
        if not path.exists():
            write_atomically(path, content)


def load_sample(name: str) -> Project:
    """Reads one of `SAMPLES`, with its names in the interface's language."""
    document = json.loads((FOLDER / "samples" / f"{name}.json").read_bytes())
    if (names := FOLDER / "translations" / language.current() / "samples.json").is_file():
        document = _renamed(document, json.loads(names.read_bytes()))
    return read_project(document, name, [], drafts=False)


def _renamed(value: Any, names: dict[str, str]) -> Any:
    """Translates the names in JSON data, keys included. A number stays, as in "4101 Pinion" or "Lathe 2"."""
    if isinstance(value, dict):
        return {_renamed(key, names): _renamed(item, names) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, names) for item in value]
    if not isinstance(value, str):
        return value
    stem = " ".join(word for word in value.split() if not word[-1].isdigit())
    return names.get(value) or value.replace(stem, names.get(stem, stem))
