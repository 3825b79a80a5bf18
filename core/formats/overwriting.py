"""Which existing files an output may replace. Every command and `core.save` ask here."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from core.formats.source import MAX_OWN_BYTES, FilePath, is_json, read_at_most
from core.i18n import _


def overwrite_fault(
    output: FilePath, inputs: Iterable[FilePath], *, shop_file: FilePath | None = None, has_plan: bool = False
) -> str:
    """Says why writing `output` would destroy something, or returns "" if it would not.

    If the output is a shop in JSON, `shop_file` is where it was read from, and `has_plan` whether it has one.
    """
    if not Path(output).is_file():
        return ""
    if shop_file and is_same_file(output, shop_file) and is_json(shop_file):
        return ""
    if any(is_same_file(output, path) for path in inputs):
        return _("this would replace a file that was read as input")
    if not has_plan and holds_plan(output):
        return _("this would replace a shop that was saved with its plan")
    return ""


def is_same_file(first: FilePath, second: FilePath) -> bool:
    """Whether the names lead to one file, also through a link or by another spelling."""
    try:
        return os.path.samefile(first, second)
    except OSError:
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def holds_plan(path: FilePath) -> bool:
    """Whether the file is a shop that was saved with a plan, even one that is now damaged."""
    if not (Path(path).is_file() and is_json(path)):
        return False
    try:
        with open(path, "rb") as file:
            data = read_at_most(file, MAX_OWN_BYTES)
    except OSError:
        return False
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        return b'"fjsp-instance"' in data and b'"schedule"' in data
    if not isinstance(document, dict) or document.get("format") != "fjsp-instance":
        return False
    return bool(document.get("plan") or document.get("kept_plans"))
