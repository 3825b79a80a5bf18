"""Estimates and incremental updates against a full recount."""

import numpy as np
import pytest

from core.model.objective import OBJECTIVES
from core.solver.compiler.warm_up import warm_up
from core.solver.graph.arrays import arrays_of, set_prices
from core.solver.graph.candidates import Builder
from core.solver.graph.random import new_rng
from core.solver.graph.shop import Ordering
from core.solver.hybrid import window_improver
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.due_date_improver import DueDateImprover, suits_due_date_tabu
from core.solver.hybrid.first_plans import FirstPlans
from core.solver.hybrid.tabu_improver import TabuImprover, suits_tabu
from core.solver.local.tabu_moves import ALLOWED
from tests.support.shops import random_plant, random_shop, random_works, with_due_dates

GO_ON = np.zeros(1, np.bool_)


def started(kind, shop, objective="makespan"):
    warm_up()
    arrays = arrays_of(shop, OBJECTIVES[objective])
    set_prices(arrays)
    improver = kind(arrays, new_rng(1))
    improver.start(FirstPlans(arrays).first(), 1.0)
    return arrays, improver


def recount(arrays, graph):
    builder = Builder(arrays)
    builder.build(Ordering(graph.order.copy(), graph.nodes["mode"].copy()))
    return builder.graph.nodes


def tails(nodes, order):
    tail = [0] * len(nodes)
    for node in reversed(order.tolist()):
        after = nodes["after"][node]
        onward = max(nodes["lag"][node + 1] + tail[node + 1], nodes["gap"][after] + tail[after])
        tail[node] = nodes["length"][node] + onward
    return np.array(tail)


def assert_same_graph(arrays, graph):
    fresh, events = recount(arrays, graph), arrays.events
    bookings = np.arange(arrays.shop.first_booking, arrays.shop.anchors)
    timed = np.append(events, bookings[fresh["resource"][bookings] < arrays.shop.unoccupied])
    for field in ("end", "length", "lag", "gap", "before", "after", "resource"):
        assert graph.nodes[field][timed].tolist() == fresh[field][timed].tolist(), field
    assert graph.nodes["rank"][graph.order].tolist() == list(range(len(events)))
    assert not graph.marks.any()


@pytest.mark.parametrize("seed", range(8))
def test_every_tabu_step_agrees_with_a_recount(seed):
    rules = ("orders", "decimals", "return", "zero")[: 1 + seed % 4]
    arrays, improver = started(TabuImprover, random_shop(seed, 9, 6, 4, rules))
    graph, search = improver.builder.graph, improver.search
    search.state["price_weight"], exact, estimated, bounded = 0, 0, 0, 0
    for _ in range(80):
        before = graph.nodes.copy()
        improver.advance(1, 1, GO_ON)
        assert_same_graph(arrays, graph)
        tail = tails(graph.nodes, graph.order)
        assert graph.nodes["tail"][graph.order].tolist() == tail[graph.order].tolist()

        move = search.moves[ALLOWED]
        if not move["ties"]:
            continue
        node, nodes = int(move["node"]), graph.nodes
        moved = [node]
        if before["mode"][node] == nodes["mode"][node]:  # those that it jumped over count too
            lane = np.flatnonzero(nodes["resource"][: arrays.shop.anchors] == nodes["resource"][node])
            moved += [
                n
                for n in lane
                if (before["end"][n] < before["end"][node]) != (nodes["end"][n] < nodes["end"][node])
            ]
        longest = max(nodes["end"][n] - nodes["length"][n] + tail[n] for n in moved)
        estimated, exact = estimated + 1, exact + (move["score"] == longest)
        if len(moved) == 1 and "return" not in rules:
            # Without travel, lifting an operation can only shorten other paths.
            assert move["score"] >= longest
            bounded += 1
    assert exact >= 0.7 * estimated > 0
    assert bounded or "return" in rules


@pytest.mark.parametrize("seed", range(9))
def test_every_tabu_step_with_workers_and_assemblies_agrees_with_a_recount(seed):
    rules = [("workers",), ("assemblies", "waits"), ("workers", "assemblies", "return", "zero")][seed % 3]
    arrays, improver = started(TabuImprover, random_plant(seed, 9, 5, 4, rules))
    assert suits_tabu(arrays) and len(arrays.shop.side_constraints)
    for _ in range(60):
        improver.advance(1, 1, GO_ON)
        assert_same_graph(arrays, improver.builder.graph)
        assert Builder(arrays).build(improver.best) == improver.best_cost()


@pytest.mark.parametrize("seed", range(42))
def test_annealing_agrees_with_a_recount(seed):
    rules = [None, ("fleet", "return", "zero"), ("fleet", "setups", "orders")][seed % 3]
    shop = random_shop(seed, 9, 5, 4, rules) if seed < 18 else random_plant(seed, 9, 5, 4)
    objective = ("makespan", "tardiness")[seed % 2]
    arrays, improver = started(AnnealingImprover, shop, objective)
    graph, state = improver.builder.graph, improver.search.state[0]
    for _ in range(30):
        improver.advance(20_000, 1e9, GO_ON)
        assert_same_graph(arrays, graph)
        assert Builder(arrays).build(improver.best) == improver.best_cost()
        if state["by_tails"]:
            assert (
                graph.nodes["tail"][graph.order].tolist()
                == tails(graph.nodes, graph.order)[graph.order].tolist()
            )
    assert state["accepted"] > 50


@pytest.mark.parametrize("seed", range(30))
def test_annealing_of_loads_overlap_and_kept_tools_agrees_with_a_recount(seed):
    rules = [
        None,
        ("ovens", "setups", "families", "fleet", "assemblies", "zero", "orders"),
        ("overlap", "speeds", "setters", "shifts", "unattended", "fleet", "loads"),
        ("tools", "changes", "repairs", "setters", "overlap"),
    ][seed % 4]
    shop = random_works(seed, 9, 5, 4, rules)
    arrays, improver = started(AnnealingImprover, shop, ("makespan", "tardiness")[seed // 4 % 2])
    nodes, events, judge = improver.builder.graph.nodes, arrays.events, Builder(arrays)
    for _ in range(20):
        improver.advance(40_000, 1e9, GO_ON)
        # Building takes each load in one piece.
        order = improver.builder.graph.order
        by_start = order[np.argsort(improver.builder.starts()[order], kind="stable")]
        judge.build(improver.builder.ordering(by_start))
        for field in ("end", "length", "lag", "gap", "before", "resource"):
            assert nodes[field][events].tolist() == judge.graph.nodes[field][events].tolist(), field
        assert judge.build(improver.best) == improver.best_cost()
    assert improver.search.state[0]["accepted"] > 20


@pytest.mark.parametrize("seed", range(8))
def test_every_tabu_step_for_due_dates_agrees_with_a_recount(seed):
    rules = ("travel", "orders", "decimals", "return", "zero")[: seed % 6]
    arrays, improver = started(
        DueDateImprover, with_due_dates(random_shop(seed, 9, 6, 4, rules)), "tardiness"
    )
    assert suits_due_date_tabu(arrays)
    first, state = FirstPlans(arrays).first().cost, improver.search.state[0]
    state["patience"] = 1000
    for _ in range(150):
        improver.advance(1, 1e9, GO_ON)
        assert_same_graph(arrays, improver.builder.graph)
    assert state["iteration"] == 150
    assert improver.best_cost().tardiness == pytest.approx(state["tardiness"])
    assert state["tardiness"] <= first.tardiness


@pytest.mark.parametrize("seed", range(4))
def test_a_sweep_of_windows_shortens_a_paced_plan_and_knows_its_true_makespan(seed, monkeypatch):
    monkeypatch.setattr(window_improver, "FIRST_WIDTH", 24)
    shop = random_shop(seed, 40, 8, 5, ("travel", "zero", "orders")[:seed])
    arrays, improver = started(window_improver.WindowImprover, shop)
    assert window_improver.suits_windows(arrays)
    plans, judge, highs = FirstPlans(arrays), Builder(arrays), set()
    paced = plans.paced(plans.first())
    improver.start(paced, 1.0)
    shortest = paced.cost.makespan
    for _ in range(100):
        improver.advance(5000, 1e9, GO_ON)
        highs.add(int(improver.search.state[0]["high"]))
        makespan = judge.build(improver.best).makespan
        assert improver.best_cost().makespan == makespan <= shortest
        shortest = makespan
    assert len(highs) > 3
    assert shortest < paced.cost.makespan
