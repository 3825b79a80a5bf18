"""Recognises a bill of materials, and gives out its roles. Its headers mean other things elsewhere."""

import re

from core.formats.tables.matching.headed_column import HeadedColumn, headed_columns
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.table import Table

_PARENT = re.compile(r"\b(parent|assembly|finished|product|top|header)\b|父|母件|上级|上层|成品|产品")
_CHILD = re.compile(r"\b(components?|child|sub ?(part|item)|ingredient)\b|komponente|子|组件|部件|下级")
_USAGE = re.compile(r"\b(qty|quantity|pieces|pcs) ?(per|each)\b|\busage\b|^per \w+$|用量|单耗|定额")
_BASE = re.compile(r"\b(base|basis|batch|lot)\b|分母|底数|基数|基本")
_LEVEL = re.compile(r"\b(level|lvl|stufe)\b|层级|层次|级别|阶")
_DESCRIPTION = re.compile(r"\b(desc\w*|type|unit|uom|text|rev\w*)\b|描述|规格|型号|类型|属性|单位$")
_NOT_IN_A_BILL = {"machine", "time", "due", "job", "order"}


def is_bill(table: Table, hint: str | None) -> bool:
    """Whether each row names a parent and a component, or a level and a part, with a quantity."""
    columns = headed_columns(table)
    if _NOT_IN_A_BILL & {column.meaning for column in columns}:
        return False
    if hint == "bills":
        return len(columns) > 1
    names = _name_columns(columns)
    has_pair = len(names) > 1 and any(_CHILD.search(column.words) for column in names)
    has_parent = any(column.meaning == "parent" for column in names)
    has_usage = any(_USAGE.search(column.words) for column in columns)
    is_tree = len(names) > 1 or any(_LEVEL.search(column.words) for column in columns)
    return bool(_amounts(columns)) and (has_pair or (is_tree and (has_usage or has_parent)))


def match_bill(matcher: ColumnMatcher) -> None:
    """Gives out a bill's roles. Of a part's code and its name, the one that the routings use is taken."""
    known = matcher.context.names["part"] | matcher.context.names["job"]

    def give(role: str, columns: list[HeadedColumn]) -> None:
        free = [column for column in columns if column not in matcher.roles]
        if free and not matcher.column_for(role):
            matcher.roles[free[0]] = role

    amounts = _amounts(matcher.columns)
    give("per", [column for column in amounts if _BASE.search(column.words)])
    give("usage", [column for column in amounts if _USAGE.search(column.words)])
    give("usage", sorted(amounts, key=lambda column: bool(_PARENT.search(column.words))))
    give("per", [column for column in amounts if _PARENT.search(column.words)])
    names = sorted(_name_columns(matcher.columns), key=lambda column: not column.names & known)
    children = [column for column in names if _CHILD.search(column.words)]
    parents = [column for column in names if _PARENT.search(column.words) and column not in children]
    others = [column for column in names if column not in (*children, *parents)]
    levels = [column for column in matcher.columns if _LEVEL.search(column.words)]
    give("assembly", parents or (others if children else []))
    give("component", children or others)
    if not matcher.column_for("assembly"):
        give("level", levels)
    for role in ("assembly", "component", "usage"):
        if not matcher.column_for(role) and not (role == "assembly" and matcher.column_for("level")):
            fitting = [column for column in matcher.free() if column.values]
            matcher.ask(role, [column for column in fitting if role != "usage" or column.holds_numbers])
    matcher.harmless.update(names, amounts, levels)


def _name_columns(columns: list[HeadedColumn]) -> list[HeadedColumn]:
    def names_parts(column: HeadedColumn) -> bool:
        is_headed = _PARENT.search(column.words) or _CHILD.search(column.words)
        return bool(is_headed) or column.meaning in ("part", "material")

    amounts = _amounts(columns)
    return [
        column
        for column in columns
        if names_parts(column) and column not in amounts and not _DESCRIPTION.search(column.words)
    ]


def _amounts(columns: list[HeadedColumn]) -> list[HeadedColumn]:
    return [
        column
        for column in columns
        if column.meaning in ("quantity", "per") or _USAGE.search(column.words) or "分母" in column.words
    ]
