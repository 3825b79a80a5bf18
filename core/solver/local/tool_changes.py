"""What the annealer knows of tool changes: where an operation needs none, and how many a move adds."""

from typing import Any

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.nodes import in_ring
from core.solver.graph.shop import Extras, Records, Shop
from core.solver.graph.tools import can_keep_tool, repair_between, set_kept, uses_tool
from core.solver.local.trial import Trial, touch


@inline
def has_same_tool(shop: Shop, one: int, other: int) -> bool:
    """Whether two nodes need the same tool."""
    return shop.ties[one]["copies"] > 0 and shop.ties[one]["first_copy"] == shop.ties[other]["first_copy"]


@inline
def _change_after(extras: Extras, shop: Shop, nodes: Records, before: int, node: int) -> int:
    if not shop.ties[node]["copies"] or has_same_tool(shop, node, before):
        return int64(0)
    return extras.choices[nodes[node]["choice"]]["change"]


@inline
def change_time_added(extras: Extras | None, shop: Shop, nodes: Records, node: int, before: int) -> int:
    """Gives the time for tool changes that putting a node after `before` adds, at the least."""
    if extras is None:
        return int64(0)
    if not extras.has_tool_rules:
        return int64(0)
    after = nodes[before]["after"]
    with_node = _change_after(extras, shop, nodes, before, node)
    with_node += _change_after(extras, shop, nodes, node, after)
    return with_node - _change_after(extras, shop, nodes, before, after)


@inline
def place_to_keep_tool(extras: Extras | None, shop: Shop, nodes: Records, node: int) -> int:
    """Finds the node that its tool booking must follow to share a neighbour's tool, or the last node."""
    nobody = uint32(len(nodes) - 1)
    if extras is None:
        return nobody
    if not uses_tool(extras, shop, node) or not in_ring(shop, nodes, node):
        return nobody
    before = nodes[node]["before"]
    after = nodes[node]["after"]
    if has_same_tool(shop, node, before) and in_ring(shop, nodes, shop.ties[before]["tool_hold"]):
        return shop.ties[before]["tool_hold"]
    tie = shop.ties[node]
    for copy in range(tie["first_copy"], tie["first_copy"] + tie["copies"]):
        if extras.copies[copy]["mounted_on"] + shop.anchors == before:
            return uint32(shop.anchors + copy)
    if has_same_tool(shop, node, after):
        return nodes[shop.ties[after]["tool_hold"]]["before"]
    return nobody


@inline
def _is_change(extras: Extras, node: Any) -> int:
    return int64(extras.choices[node["choice"]]["change"] > 0 and not node["keeps_tool"])


@inline
def changes_added(extras: Extras | None, shop: Shop, nodes: Records, trial: Trial) -> int:
    """Counts the tool changes that a move added, and sets the lengths of the operations that it touched."""
    if extras is None:
        return int64(0)
    return _changes_added(extras, shop, nodes, trial) if extras.has_tool_rules else int64(0)


@routine
def _changes_added(extras: Extras, shop: Shop, nodes: Records, trial: Trial) -> int:
    added = int64(0)
    at = int64(0)
    while at < trial.log[0]["touched"]:
        node = trial.touched[at]
        tie = shop.ties[node]
        touch(nodes, trial, tie["owner"])
        if tie["copies"]:
            touch(nodes, trial, tie["worker_hold"])
            hold = nodes[tie["tool_hold"]]
            is_repaired = repair_between(
                extras, hold["resource"], nodes[hold["before"]]["end"], nodes[node]["end"]
            )
            set_kept(extras, shop, nodes, node, can_keep_tool(extras, shop, nodes, node) and not is_repaired)
            added += _is_change(extras, nodes[node]) - _is_change(extras, trial.originals[at])
        at += 1
    return added


@inline
def note_tool(extras: Extras | None, node: Any) -> None:
    """Notes whether a node keeps its tool, before it is timed again. A repair may change that."""
    if extras is None:
        return
    node["kept_tool"] = node["keeps_tool"]


@inline
def restore_tools(extras: Extras | None, shop: Shop, nodes: Records, trial: Trial) -> None:
    """Undoes what timing did to the kept tools. Call it before a trial is taken back."""
    if extras is None:
        return
    if not len(extras.repairs):
        return
    for node in trial.timed[: trial.log[0]["timed"]]:
        if uses_tool(extras, shop, node):
            set_kept(extras, shop, nodes, node, nodes[node]["kept_tool"])
