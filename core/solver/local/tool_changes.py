"""What the annealer knows of tool changes: where an operation needs none, and how many a move adds."""

from typing import Any

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.nodes import in_ring
from core.solver.graph.shop import Records, Shop, SpecialRules
from core.solver.graph.tools import can_keep_tool, repair_between, set_kept, uses_tool
from core.solver.local.trial import Trial, touch


@inline
def has_same_tool(shop: Shop, one: int, other: int) -> bool:
    """Whether two nodes need the same tool."""
    return (
        shop.side_constraints[one]["copies"] > 0
        and shop.side_constraints[one]["first_copy"] == shop.side_constraints[other]["first_copy"]
    )


@inline
def _change_after(special: SpecialRules, shop: Shop, nodes: Records, before: int, node: int) -> int:
    if not shop.side_constraints[node]["copies"] or has_same_tool(shop, node, before):
        return int64(0)
    return special.modes[nodes[node]["mode"]]["change"]


@inline
def change_time_added(
    special: SpecialRules | None, shop: Shop, nodes: Records, node: int, before: int
) -> int:
    """Gives the time for tool changes that putting a node after `before` adds, at the least."""
    if special is None:
        return int64(0)
    if not special.has_tool_rules:
        return int64(0)
    after = nodes[before]["after"]
    with_node = _change_after(special, shop, nodes, before, node)
    with_node += _change_after(special, shop, nodes, node, after)
    return with_node - _change_after(special, shop, nodes, before, after)


@inline
def place_to_keep_tool(special: SpecialRules | None, shop: Shop, nodes: Records, node: int) -> int:
    """Finds the node that its tool booking must follow to share a neighbour's tool, or the last node."""
    nobody = uint32(len(nodes) - 1)
    if special is None:
        return nobody
    if not uses_tool(special, shop, node) or not in_ring(shop, nodes, node):
        return nobody
    before = nodes[node]["before"]
    after = nodes[node]["after"]
    if has_same_tool(shop, node, before) and in_ring(
        shop, nodes, shop.side_constraints[before]["tool_booking"]
    ):
        return shop.side_constraints[before]["tool_booking"]
    constraints = shop.side_constraints[node]
    for copy in range(constraints["first_copy"], constraints["first_copy"] + constraints["copies"]):
        if special.copies[copy]["mounted_on"] + shop.anchors == before:
            return uint32(shop.anchors + copy)
    if has_same_tool(shop, node, after):
        return nodes[shop.side_constraints[after]["tool_booking"]]["before"]
    return nobody


@inline
def _is_change(special: SpecialRules, node: Any) -> int:
    return int64(special.modes[node["mode"]]["change"] > 0 and not node["keeps_tool"])


@inline
def changes_added(special: SpecialRules | None, shop: Shop, nodes: Records, trial: Trial) -> int:
    """Counts the tool changes that a move added, and sets the lengths of the operations that it touched."""
    if special is None:
        return int64(0)
    return _changes_added(special, shop, nodes, trial) if special.has_tool_rules else int64(0)


@routine
def _changes_added(special: SpecialRules, shop: Shop, nodes: Records, trial: Trial) -> int:
    added = int64(0)
    at = int64(0)
    while at < trial.log[0]["touched"]:
        node = trial.touched[at]
        constraints = shop.side_constraints[node]
        touch(nodes, trial, constraints["owner"])
        if constraints["copies"]:
            touch(nodes, trial, constraints["worker_booking"])
            booking = nodes[constraints["tool_booking"]]
            is_repaired = repair_between(
                special, booking["resource"], nodes[booking["before"]]["end"], nodes[node]["end"]
            )
            set_kept(
                special, shop, nodes, node, can_keep_tool(special, shop, nodes, node) and not is_repaired
            )
            added += _is_change(special, nodes[node]) - _is_change(special, trial.originals[at])
        at += 1
    return added


@inline
def note_tool(special: SpecialRules | None, node: Any) -> None:
    """Notes whether a node keeps its tool, before it is timed again. A repair may change that."""
    if special is None:
        return
    node["kept_tool"] = node["keeps_tool"]


@inline
def restore_tools(special: SpecialRules | None, shop: Shop, nodes: Records, trial: Trial) -> None:
    """Undoes what timing did to the kept tools. Call it before a trial is taken back."""
    if special is None:
        return
    if not len(special.repairs):
        return
    for node in trial.timed[: trial.log[0]["timed"]]:
        if uses_tool(special, shop, node):
            set_kept(special, shop, nodes, node, nodes[node]["kept_tool"])
